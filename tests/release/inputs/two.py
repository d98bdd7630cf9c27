import starlang


def two_least(lengths):
    return tuple(sorted(set(lengths))[:2])


algebra = starlang.Algebra(
    name="two shortest",
    join=lambda a, b: two_least(a + b),
    product=lambda a, b: two_least(x + y for x in a for y in b),
    zero=(),
    unit=(0,),
    arc=lambda tail, head, weight: (weight,),
)
