"""Lists of arcs, as people save them."""

import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.graphs.reading import arcs

SAME_GRAPH = [
    "a b 1.5\nb c 4",
    "  a   b\t1.50  \n\n \nb c +4 # far\n",
    "a,b,1.5\r\nb,c,4.0\r\n",
    "a,b,15e-1\rb,c,.4E+1\r",
    "a\tb\t1.5\t\nb\tc\t4\t\n",
    "a\t\tb\t1.5\nb\tc\t\t\t4\n",
    "a b\t1.5\nb c\t4\n",
    "a|b|1.5\nb|c|4\n",
    "a;b;1,5\nb;c;4\n",
    "a b 1,5\nb c 4\n",
    "a b 1,5\nb c 4,0\n",
    "a\tb\t1,5\nb\tc\t4\n",
    'a,b,"1,5"\nb,c,4\n',
    "a,\tb,\t1.5\nb,\tc,\t4\n",
    ' "a" , "b" ,"1.5"\n"b"," c ","4"\n',
    "a,b,1.5,\nb,c,4,\n,,,\n,,,\n",
    "a,b,1.5\n,,\nb,c,4\n",
    '"a","b","1.5",""\n"","","",""\n"b","c","4",""\n',
    ",a,b,1.5\n,b,c,4\n",
    "a,b,1.5,red\nb,c,4\n",
    "a,b,red,1.5\nb,c,blue,4\n",
    "a,b,1.5,x;y\nb,c,4,x;z\n",
    "a\xa0b\xa0１．５\nb c 4\n",
    "# it's \"so\n% too\na b 1.5\n  # more, more\nb c 4\n",
    "sep=;\na;b;1.5\nb;c;4\n",
    "Roads\na,b,1.5\nb,c,4\n",
    "Roads,,\n,,\na,b,1.5\nb,c,4\n",
    "SOURCE , Target , Weight \na,b,1.5\nb,c,4\n",
    "weight,to,from\n1.5,b,a\n4,c,b\n",
    "w,v,u\n1.5,b,a\n4,c,b\n",
    "a,b,weight\na,b,1.5\nb,c,4\n",
    "from,to,time,Cost (€)\na,b,9,1.5\nb,c,9,4\n",
    "from,to,2019\na,b,1.5\nb,c,4\n",
    "id,from,to,km\n1,a,b,1.5\n2,b,c,4\n",
    ",here,there,km\n0,a,b,1.5\n1,b,c,4\n",
    "km,here,there\n1.5,a,b\n4,b,c\n",
    "start,end,from,to,length\n8:00,9:00,a,b,1.5\n9:00,9:30,b,c,4\n",
    "Откуда;Куда;Км\na;b;1,5\nb;c;4\n",
    "# weight target source\n1.5 b a\n4 c b\n",
    "Roads from A to B in 2024\n\nfrom to km\na b 1.5\nb c 4\n",
    "Roads in 2024\nfrom to km\na b 1.5\nb c 4\n",
    "Roads\nExported,2024-05-01\nRows,2\n\nfrom,to,km\na,b,1.5\nb,c,4\n",
    "Roads, by length\nhere,there,km\na,b,1.5\nb,c,4\n",
    "# see the graph [1]\nfrom,to,km,note\na,b,1.5,a graph [x]\nb,c,4,\n",
    "Ends,,Measures\nfrom,to,km\na,b,1.5\nb,c,4\n",
    'from,to,km,note\na,b,1.5,"one\n# two, ""three"""\nb,c,4,5" pipe\n',
]


@pytest.mark.parametrize("text", SAME_GRAPH)
def test_each_way_of_saving_gives_the_same_graph(read, text):
    found = read(text)
    assert (found.vertices, found.arcs) == (["a", "b", "c"], arcs("a>b 1.5, b>c 4"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("007 7 1\n7 NA 2", "007>7 1, 7>NA 2"),
        ("1.1 1.10 1\n1.10 x 2", "1.1>1.10 1, 1.10>x 2"),
        ("1,2.0,1\n2,3.0,5", "1>2 1, 2>3 5"),
        ("1.0e+00 2.0e+00 5.0e+00\n2.0e+00 3.0e+00 1e0", "1>2 5, 2>3 1"),
        ("Old Mill,Quay,3\nQuay,Old Mill,2", "Old Mill>Quay 3, Quay>Old Mill 2"),
        ("Old Mill\tNew Quay\nNew Quay\tAsh", "Old Mill>New Quay 1, New Quay>Ash 1"),
        ("Gate 1,Gate 2,3\nGate 2,Gate 3,4", "Gate 1>Gate 2 3, Gate 2>Gate 3 4"),
        ("Gate 1,Gate 2\nGate 2,Gate 3", "Gate 1>Gate 2 1, Gate 2>Gate 3 1"),
        ("1, 2, 3\n2, 3, 4", "1>2 3, 2>3 4"),
        ('"Old Mill" "a ""b""" 3', 'Old Mill>a "b" 3'),
        ("Zu\u0308rich b 1\nb Zürich 2", "Zürich>b 1, b>Zürich 2"),
        ("source target 5\ntarget x 2", "source>target 5, target>x 2"),
        ("u v\nv w\nw u", "u>v, v>w, w>u"),
        ("u v\nx y", "u>v, x>y"),
        ("a b\nu v\nc d", "a>b, u>v, c>d"),
        ("n1 n2\nn3 n4", "n1>n2, n3>n4"),
        ("time,space\nspace,cost", "time>space, space>cost"),
        ("from,to\na,b\nc,d", "a>b, c>d"),
        ("node1,node2\na,b", "a>b"),
        ("one,other\n1,2\n2,3\n3,4", "1>2, 2>3, 3>4"),
        ("Source,Target,Id,Label\na,b,7,x\nb,c,8,y", "a>b, b>c"),
        ("c d 3\np q 2\na b 0", "c>d 3, p>q 2, a>b 0"),
        ("a a 2", "a>a 2"),
        ('a,b,"1,200"\nb,c,"1,000,000.5"', "a>b 1200, b>c 1000000.5"),
        ("a;b;1,200\nb;c;3", "a>b 1.2, b>c 3"),
        ("a;b;1.200\nb;c;2.000,25\nc;d;1\u202f000,5", "a>b 1200, b>c 2000.25, c>d 1000.5"),
        ("a b −3\nb c 1.5D+01\nc d -.0", "a>b -3, b>c 15, c>d 0"),
        ("a b 1e30\nb c 1e-30", "a>b 1e30, b>c 1e-30"),
        ("a b 9223372036854775807\nb c 0.5", "a>b 9223372036854775807, b>c 0.5"),
        ("Source,Target,Type\na,b,Directed\nb,c,undirected", "a>b, b=c"),
        ("# Undirected graph: x\n# Nodes: 2 Edges: 1\n0\t1", "0=1"),
        ("% sym unweighted\n1 2", "1=2"),
        ("4\n2\n0 1 0.5\n1 2 1", "0>1 0.5, 1>2 1"),
        ("3 2\n1 2 5\n2 3 1", "1>2 5, 2>3 1"),
        ("3 2\n1 2\n2 3", "3>2, 1>2, 2>3"),
        ("4 3\n1 2\n2 3\n3 4", "1>2, 2>3, 3>4"),
    ],
)
def test_lists(read, text, expected):
    assert read(text).arcs == arcs(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10 9 1\n9 200 1", ["9", "10", "200"]),
        ("10 -9 1\n007 8 1", ["-9", "007", "8", "10"]),
        ("5000000000000 3 1\n3 40 1", ["3", "40", "5000000000000"]),
        ("10 b 1\n9 a 1", ["10", "b", "9", "a"]),
        ("3\n1\n0 1 2", ["0", "1", "2"]),
        ("3\n1\n3 1 2", ["1", "2", "3"]),
    ],
)
def test_vertices_are_in_numeric_order_or_as_they_appear(read, text, expected):
    assert read(text).vertices == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 1\nb c\nc d 2", "line 2"),
        ("a b\nb c 1\nc d 2", "line 1"),
        ("a b\nc d 1\nd e 2", "line 1"),
        ("a b\nb c\nc d 2", "line 3"),
        ("a,b,1\n\nb,c,\nc,d,2", "line 3: the weight is missing"),
        ("a,b,\nb,c,\nc,d,2", "line 1: the weight is missing"),
        ("from,to,weight\na,b\n", "line 2: the weight is missing"),
        ("from,to,km\na,b,x\nb,c,y\nc,d,2", "line 2: the weight 'x' is not"),
        ("from,to,km\na,b,5 km\nb,c,7 km", "line 2: the weight '5 km' is not"),
        ("a b x\nb c 3\nc d 4", "line 1: the weight 'x' is not"),
        ("a b nan\nc d 3\nd e 4", "line 1: the weight 'nan' is not"),
        ("a,b,#DIV/0!\nc,d,3", "line 1: the weight '#DIV/0!' is not"),
        ("1 2 5\n2 3 nan\n1 3 4", "line 2: the weight 'nan' is not"),
        ("a b -inf", "not a number"),
        ("a b 1_000", "not a number"),
        ("a b 10²", "not a number"),
        ("a b 1.2.3", "not a number"),
        ("a b -", "not a number"),
        ('from,to,km,note\na,b,1,"x\ny"\nb,c,?,', "line 4"),
        ("from,to,km\na,b,1\nfrom,to,km\nb,c,2", "line 3"),
        ("a,b,1\nfrom,to,km\nb,c,2", "line 2"),
        ("from,to,km\n,,km\na,b,1", "line 2"),
        ("from,to,km\na,b,1\nTotal,,1", "line 3: a vertex is missing"),
        ("from,to,km\na,b,1,5\nb,c,2", "line 2: 'a,b,1,5' has 4 cells"),
        ("a,b,1,5\nb,c,2\nc,d,3", "line 1: 'a,b,1,5' has 4 cells"),
        ("a b 1\nOld Mill b 2\nb c 3", "line 2"),
        ('a,b,1\n"b,c,2\nc,d,3', "line 2: a cell opens with a quote"),
        ("1 -> 2\n2 -> 3", "leave arrows out"),
        ("a\tb\t1,200", "could mark decimals or thousands"),
        ("a;b;1,5\nb;c;2.5", "line 2: the weight '2.5' uses points and commas differently"),
        ("from,to,km,toll\na,b,1,2", "any of km, toll"),
        ("1 2 3 4\n5 6 7 8", "rectangular (2 rows of 4 cells)"),
        ("0.5 1.5 2\n1 2.5 3", "rectangular"),
        ("from,to,weight\n", "no arcs"),
        ("from,weight\na,1\nb,2", "its tail and its head"),
        ("1\n2\n3\n4", "has 1 cell"),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirectd", "line 3"),
        ("# Nodes: 3 Edges: 3\n0 1\n1 2", "promises 3 arcs"),
        ("3\n3\n0 1 1\n1 2 1", "promises 3 arcs"),
        ("3 3\n0 1 1\n1 2 1", "promises 3 arcs"),
        ("3\n2\n0 1 1\n1 3 1", "line 4: the vertex 3 is past the last"),
        ("", "empty"),
        ('""', "has 1 cell"),
        ("# nothing", "only comments"),
    ],
)
def test_faults_are_named_with_their_line(refuse, text, message):
    assert message in refuse(text)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("#tag,b,1\nb,c,2", "line 1, '#tag,b,1', is a comment"),
        ("Quay b 1\nb quay 2", "'Quay' and 'quay' are different vertices"),
        ("Quay b 1\nb Ｑｕａｙ 2", "are different vertices"),
        ("from,weight,line\na,1,x\nb,2,y\nc,3,x", "share no vertex"),
        ("a;b;1.200\nb;c;3", "marks decimals, not thousands"),
        ("person,friend\na,b\nb,c", "If it is a header"),
        ("4 3\n1 2\n2 3\n3 4", "--graph-format arcs"),
        ("3 2\n1 2\n2 3", "--graph-format sedgewick"),
        ("from,to,line\na,b,red", "each arc weighs 1"),
    ],
)
def test_a_doubtful_reading_is_mentioned(read, text, remark):
    assert remark in read(text).notes


def test_the_summary_is_one_line(read):
    assert read("from,to,km\na,b,1\nb,c,2", "roads.csv", undirected=True).notes == (
        "read roads.csv as a list of arcs: 3 vertices, 2 edges, undirected, "
        "weights from column 'km'"
    )


def test_options(read, refuse):
    text = "from,to,Type,km,toll\na,b,Undirected,1,2\nb,b,Undirected,3,4"
    assert read(text, weight="TOLL").arcs == arcs("a=b 2, b>b 4")
    assert read(text, weight=4, directed=True).arcs == arcs("a>b 1, b>b 3")
    assert read(text, unweighted=True).arcs == arcs("a=b, b>b")
    assert read("5 a b\n6 b c", weight="1").arcs == arcs("a>b 5, b>c 6")
    assert read("a b nan\nb c -\nc d 2", unweighted=True).arcs == arcs("a>b, b>c, c>d")
    assert "Did you mean 'toll'" in refuse(text, weight="tol")
    assert "not both" in refuse(text, weight="km", unweighted=True)
    assert "not both" in refuse(text, directed=True, undirected=True)
    assert "Did you mean 'dimacs'" in refuse(text, graph_format="dimac")
    assert "dense matrices" in refuse(text, weight="km", zeros="absent")


def test_graphalytics_companions_give_vertices_and_direction(save, read, refuse):
    save("1\n2\n5\n", "g.v")
    assert read("2 1 0.5\n", "g.e").vertices == ["1", "2", "5"]
    save("graph.g.directed = false\ngraph.g.meta.edges = 1\n", "g.properties")
    assert read("2 1 0.5\n", "g.e").arcs == arcs("1=2 0.5")
    assert "'3' is not listed in g.v" in refuse("2 3 0.5\n", "g.e")


def test_a_file_of_many_blocks(read, refuse):
    listed = [(str(k), str(k * 7 % 1000), Fraction(k, 100)) for k in range(40_000)]
    text = "".join(f"{u},{v},{int(w * 100) // 100}.{int(w * 100) % 100:02}\n" for u, v, w in listed)
    assert read(text).arcs == sorted(listed)
    assert "line 40001" in refuse(text + "1,2,x\n")


NAMES = st.text("ab ,;\t\"'é東#|", min_size=1, max_size=5).map(lambda name: f"x{name}x")
WEIGHTS = st.decimals(-(10**20), 10**20, places=3) | st.decimals(0, 100, places=1)


@given(
    st.lists(st.tuples(NAMES, NAMES, WEIGHTS), min_size=1, max_size=8),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_is_read_back(read, listed, delimiter, quoting):
    text = io.StringIO()
    rows = [("source", "target", "weight"), *listed]
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    assert read(text.getvalue()).arcs == sorted((u, v, Fraction(w)) for u, v, w in listed)


def test_prose_under_the_arcs_is_passed_over(read):
    found = read("from,to,km\na,b,1\nb,c,2\n\nSource: the survey, mostly.\nAll rights reserved")
    assert found.arcs == arcs("a>b 1, b>c 2") and "2 rows under the table" in found.notes


def test_arcs_between_stray_quotes_get_a_warning(read):
    assert "line 2: a quote" in read('from,to,km\n"a,b,1\nb,c,2\nc",d,3').notes
