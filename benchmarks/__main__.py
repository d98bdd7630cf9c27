"""Every comparison with a peer, in one table: python -m benchmarks"""

from itertools import chain

from benchmarks import adding, editing, host, loading, profiling, records, star, updates
from benchmarks.harness import print_rows

print_rows(
    chain(
        star.rows(),
        updates.rows(),
        profiling.rows(),
        host.rows(),
        loading.rows(),
        editing.rows(),
        records.rows(),
        adding.rows(),
    )
)
