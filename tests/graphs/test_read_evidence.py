"""Ends, weights and directions, as the headings and the cells of a table show them."""

import io
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.graphs.reading import arcs, reading, refusal

ROWS = [("a", "b", 2), ("b", "c", 3), ("a", "c", 9), ("c", "d", 4)]
NAMED, NUMBERED = "a>b 2, b>c 3, a>c 9, c>d 4", "1>2 2, 2>3 3, 1>3 9, 3>4 4"
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
PIVOT = FRAME.pivot(index="source", columns="target", values="weight")
SQUARE = PIVOT.reindex(index=list("abcd"), columns=list("abcd")).rename_axis(
    index=None, columns=None
)


def table(header, form):
    """In `form`: the ends by name (u, v) and number (U, V), weight w, row i and Unix time t."""
    lines = [
        form.format(u=u, v=v, U=ord(u) - 96, V=ord(v) - 96, w=w, i=i, t=1600000000 + i * 7919)
        for i, (u, v, w) in enumerate(ROWS, 1)
    ]
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("To Town,From Town,Miles", "{v},{u},{w}"),
        ("#,To,From,km", "{i},{v},{u},{w}"),
        ("#;Head;Tail;km;Road", "{i};{V};{U};{w};x"),
        ("#\tTo\tFrom\tkm", "{i}\t{v}\t{u}\t{w}"),
        ("#\tTo\tFrom\tkm", "{V}\t{U}\t{w}"),
        ("% , To , From , km", "{i},{v},{u},{w}"),
        ("Exporter,Importer,2020", "{u},{v},{w}"),
        ("year,iso3_d,iso3_o,dist", "2020,{v},{u},{w}"),
        ("到着駅;出発駅;距離", "{v};{u};{w}"),
        ("From  To  Length (km)\n----  --  -----------", "{u}  {v}  {w}"),
        ("package,version,dependency,size", "{u},1.{i},{v},{w}"),
        ("TOJUNCTION,FROMJUNCTION,km", "{v},{u},{w}"),
        ("Site 2,Site 1,km", "{v},{u},{w}"),
        ("Gare d'arrivée;Gare de départ;Durée", "{v};{u};{w}"),
        ("OBJECTID,FNODE_,TNODE_,LPOLY_,RPOLY_,LENGTH", "{i},{U},{V},1,2,{w}"),
        ("Kante,Knoten,Nachbar,Laenge", "{i},{U},{V},{w}"),
        ("Line,Station,Next Station,Minutes", "Red,{U},{V},{w}"),
        ("source,from,to,km", "survey,{u},{v},{w}"),
        ("from,to,Worker,Boss,cost", "2020-01-0{i},2021-01-0{i},{u},{v},{w}"),
        ("from_id,from_name,to_id,to_name,km", "{U},{u},{V},{v},{w}"),
        ("origin_lat,dest_lat,origin_name,dest_name,km", "5{U}.1,5{V}.1,{u},{v},{w}"),
        ("Town,Neighbour,county_a,county_b,km", "{u},{v},x,x,{w}"),
        ("from,to,lanes,length_m", "{u},{v},2,{w}"),
        ("from,to,time,Strecke", "{u},{v},{t},{w}"),
        ("from,to,Zeile,Strecke", "{u},{v},{i},{w}"),
        ("from,to,Time to destination", "{u},{v},{w}"),
        ("Nr;Till;Från;Avstånd", "{i};{v};{u};{w}"),
        ("번호,도착,출발,거리", "{i},{v},{u},{w}"),
        ("Tramo,Nodo final,Nodo inicial,km", "{i},{V},{U},{w}"),
        ("Into,Out of,km", "{v},{u},{w}"),
        ("Flows into,Flows out of,km", "{v},{u},{w}"),
        ("Successor,Predecessor,Lag", "{v},{u},{w}"),
        ("Pipe,DS_MH,US_MH,Length", "{i},{V},{U},{w}"),
        ("src,dst,edge_type,Strecke", "{u},{v},7,{w}"),
        ("| from | to | km |\n|---|:--|--:|", "| {u} | {v} | {w} |"),
        ("", "{i},{u},{v},{w}"),
        ("", "e {U} {V} {w}"),
        ("4 4 1", "{U} {V} {w}"),
        ("from\tto\tkm", "{i}7\t{u}\t{v}\t{w}"),
        ('"V1" "V2" "V3"', '"{i}" {U} {V} {w}'),
        ('"from" "to" "weight"', '"e{i}" "{u}" "{v}" {w}'),
    ],
)
def test_the_ends_and_the_weight_are_found(read, header, form):
    by_number = re.search(r"(^|[,;\t ])\{U\}", form)
    assert read(table(header, form)).arcs == arcs(NUMBERED if by_number else NAMED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("from,to1,to2", "{u},{v},{v}"), "(--ends from,to1), or from column 'from' to"),
        (table("", "{u} {v} {t}"), "times since 1970"),
        (table("", "{u} pp {v}"), "SIF"),
        ("from,to,km\n1,2,1,5\n2,3,2,5", "has 4 cells"),
        ("1,2,3\n2,3\n3,4,1", "adjacency list"),
        ("a b c\nb a c\nc a b\nd a b", "adjacency list"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3", "adjacency list"),
        ("1\t2,2\t3,9\n2\t3,3\t1,20\n3\t1,4\t2,11", "adjacency list"),
        ('source,target\n1,"2,3"\n2,3\n3,1', "line 2: '1,2,3' looks like a row of an adjacency"),
        ("a\tb c\nb\tc\nc\ta", "adjacency list"),
        (table("SUID,interaction,name", "7{i},pp,{u} (pp) {v}"), "'name' holds both ends"),
        (table("name,lat,lon", "N{i},5{U}.5,{V}.25"), "no two columns seem to hold"),
        (table("", "{t} {U} {V}"), "(--ends 2,3), or from column 1"),
        (table("from,to", "{u},{v}") + "\nfrom,to\nd,e", "line 6: 'from,to' repeats the header"),
        (table("", "edge({U},{V})."), "would be an arc from 'edge(1'"),
        ('{"from": 1, "to": 2}\n{"from": 2, "to": 3}', "JSON Lines"),
        ("1 Old Mill\n2 New Quay\n#\n1 2 5", "TGF"),
        ("1 a\n2 b\n#\n1 2", "TGF"),
        ("# a\nb 2\n# b\nc 3", "LGL"),
        ("1 -1 0 0\n-1 0 1 0\n0 1 -1 1\n0 0 0 -1\n0 0 0 0", "incidence matrix"),
        ("node,e1,e2,e3,e4\na,1,1,0,1\nb,1,0,1,1\nc,0,1,1,0", "incidence matrix"),
        (table("4 4 directed", "{U} {V} {w}"), "If '4 4 directed' is no arc, put # before it."),
        (table("", "{U} {V} {w}") + "\n1 4 query", "If '1 4 query' is no arc"),
        ("LEDA.GRAPH\nvoid\nvoid\n-1\n", "LEDA"),
    ],
)
def test_a_doubt_or_another_format_is_refused(refuse, text, message):
    assert message in refuse(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("", "{i} {U} {V}"), "--ends 2,3"),
        (table("", "{U},{V},{w},{t}"), "a loop at each vertex"),
        (table("head,relation,tail", "{u},knows,{v}"), "--ends head,tail"),
        (table("from,to,km,closed", "{u},{v},{w},{i}"), "'closed' may say which arcs"),
        (table("from,to,km,oneway", "{u},{v},{w},FT"), "'oneway' may say"),
        (table("from,to,length,back_length", "{u},{v},{w},1"), "'back_length' may say"),
        (table("from,to,km,ONEWAY", "{u},{v},{w},F"), "'ONEWAY' may say"),
        (table("von,nach,km,Einbahn", "{u},{v},{w},nein"), "'Einbahn' may say"),
        (table("", "{i} 5{U}5.0 {V}75.0"), "column 1 counts the rows"),
        (table("Nodes 4", "{U} {V}"), "If it is a header"),
        (table("", "{U} {V} {w}") + "\n0 0 0", "only marks the end"),
        (table("# This graph is undirected", "{U} {V}"), "unless --undirected"),
        (table("Undirected", "{U} {V}"), "unless --undirected"),
        (table("from,to,Zeile", "{u},{v},{i}"), "each arc weighs 1"),
        (table("0,1,2", "{U},{V},{w}"), "If it is a header"),
        ("4 9\n1 2\n2 3\n3 4", "3 arcs follow, not 9"),
        (table("", "{u} {v} {i}"), "column 3 counts the rows, and is read as their weights"),
        (table("0,1,2", "{u},{v},{i}"), "If it only numbers them, give --unweighted"),
        (table("from,to,km,oneway", "{u},{v},{w},"), "'oneway' may say"),
        (table("from,to,km,closed", "{u},{v},{w},") + "\nd,a,1,x", "'closed' may say"),
        (table("from,to,km", "{u},{v},{w}") + "\nTotal,all,62\nMean,all,4", "line 6, 'Total,"),
        (table("from,to,km", "{u},{v},{w}") + "\nSuma,km,18", "If it sums the others"),
        (table("from,to,km\n#N/A,#N/A,#N/A", "{u},{v},{w}"), "mend its first cell"),
        (table("from,to,road", "{u},{v},x") + "\n#NV,a,x", "line 6, '#NV,a,x', is a comment"),
        (table("from,to,km", "{u},{v},{w}") + "\na,#REF!,1", "'#REF!' is read as a vertex"),
        ("1 0 0\n-1 1 0\n0 -1 1\n0 0 -1", "incidence matrix"),
        ("1 0 0 1\n1 1 0 0\n0 1 1 1\n0 0 1 0", "each column marks two vertices"),
        ("1 -1 0 0\n0 1 -1 0\n0 0 1 -1\n1 0 -1 0", "each row marks two vertices"),
        (table("from,to,km", "{u},{v},{w}") + "\n#,a,1", "line 6, '#,a,1', is a comment"),
        (table("kind,from,to", "x,{u},{v}") + "\n%,d,a", "line 6, '%,d,a', is a comment"),
        (table("#,d", "{u},{v}"), "line 1, '#,d', is a comment"),
        (table("", "{u}\t{v}\t{w}") + "\n#\ta\t1", "is a comment"),
        (table("Residence,Workplace,2011", "{u},{v},{w}"), "If it is a header"),
        (table("Activity,Predecessor,Duration", "{v},{u},{w}"), "--ends 2,1"),
        (table("next_station,station", "{v},{u}"), "--ends 2,1"),
        (table("Task,After\na,-", "{v},{u}"), "'-' is read as a vertex"),
        ('ID,Duration,After\n1,3,0\n2,4,1\n3,2,"1,2"', "'Duration' sounds like a measure"),
        (table("To From Length (km)\n-- ---- ------", "{v} {u} {w}"), "is passed over"),
        ("To\\From,a,b\na,-,7\nb,5,-", "though 'To\\From' heads the rows"),
        ("destination,a,b\na,-,7\nb,5,-", "though 'destination' heads the rows"),
        ("0 5 999\n999 0 3\n999 999 0", "999 is read as a weight"),
        ("id,x,y\n1,37,52\n2,49,49\n3,52,64\n4,20,26", "coordinates of column 'id'"),
        (table("from,to,km", "{u},{v},{w}") + "\n\nSource: survey,Table 3,2019", "is a remark"),
        (table("# To From km", "{i} {v} {u} {w}"), "names heads before tails"),
        ("".join(f"v{k % 5} v{k % 3} {k * k}\n" for k in range(9)), "rises with the rows"),
    ],
)
def test_what_bears_on_the_answer_gets_a_warning(read, text, warning):
    assert warning in read(text).notes.partition("warning")[2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,oneway\na,b,yes\nb,c,no", "a>b, b=c"),
        ("from,to,Two way\na,b,0\nb,c,1", "a>b, b=c"),
        ("from,to,arrow\na,b,->\nb,c,<->", "a>b, b=c"),
        ("from,to,Verkehr\na,b,one-way\nb,c,both", "a>b, b=c"),
        ("u,v,oneway\na,b,True\nb,c,False\nc,b,False", "a>b, b=c"),
        (
            "source,target,cost,reverse_cost\na,b,1,-1\nb,c,-1,2\nc,d,3,4",
            "a>b 1, c>b 2, c>d 3, d>c 4",
        ),
        ("id,from,to,weight\n1,1.1,1.2,5\n2,1.2,2.1,6", "1.1>1.2 5, 1.2>2.1 6"),
        ("from,to,w\na,b,1\nb,c,2\nc,d,3\nd,e,4", "a>b 1, b>c 2, c>d 3, d>e 4"),
        ("from,to,km,closed\na,b,1,\nb,c,2,", "a>b 1, b>c 2"),
        ("a b 1\nb c 1\nc d 2\nd a 1\na c 5", "a>b, b>c, c>d 2, d>a, a>c 5"),
        ("Person,Friend\nu1,u2\nu2,u3\nu3,u1", "u1>u2, u2>u3, u3>u1"),
    ],
)
def test_columns_are_heeded(read, text, expected):
    found = read(text)
    assert (found.arcs, "warning" in found.notes) == (arcs(expected), False)


def test_unquoted_names_of_rows_above_numbers(read, refuse):
    assert read("V1\tV2\tV3\n1\t7\t8\t2\n2\t8\t9\t3\n3\t9\t7\t4").arcs == arcs(
        "7>8 2, 8>9 3, 9>7 4"
    )
    assert "Give each column a heading" in refuse("from\tto\tkm\n1\t2\t7\t0\n2\t3\t8\t1")


def test_ends_are_chosen_by_name_or_number(read, refuse, cli, save):
    text = 'p,"q, r",s,km\na,b,c,1\nb,c,a,2'
    assert read(text, ends='s,"q, r"').arcs == read(text, ends=(3, 2)).arcs == arcs("c>b 1, a>c 2")
    assert read("who,whom\na,b", ends="WHOM,who").arcs == arcs("b>a")
    assert read("3\n2\n0 1 5\n1 2 6", ends="2,1").arcs == arcs("1>0 5, 2>1 6")
    found = cli("run", "dijkstra", "--graph", save(text), "--ends", "1,3", "--format", "json").json
    assert found["vertices"] == ["a", "c", "b"]
    assert "no column or attribute of vertices is 't'" in refuse(text, ends="p,t")
    assert "twice" in refuse(text, ends="p,1")
    assert "takes two columns" in refuse(text, ends="p")
    assert "this is dimacs" in refuse("p sp 1 0", ends="1,2")
    assert "columns of a table" in refusal(np.eye(2), ends="1,2")


def test_a_sample_finds_the_ends_of_a_large_sparse_graph(read):
    pairs = np.random.default_rng(1).integers(0, 30_000, (30_000, 2)).tolist()
    lines = (f"r{k % 7},{u},{v},1" for k, (u, v) in enumerate(pairs))
    notes = read("\n".join(["trasa,kdo,komu,km", *lines])).notes
    assert "from column 'kdo' to column 'komu'" in notes


FRAMES = [
    FRAME,
    FRAME.reset_index().reset_index(),
    FRAME.set_index(["source", "target"]),
    pd.DataFrame(ROWS),
    PIVOT,
    PIVOT.fillna(0),
    SQUARE.reset_index().melt("index").dropna(),
    SQUARE,
    SQUARE.fillna(0),
    SQUARE.reset_index(),
    SQUARE.fillna(0).rename_axis("town").reset_index().reset_index(),
    PIVOT.reset_index(),
    SQUARE.stack().dropna(),
]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frame_is_a_graph_and_so_are_its_exports(read, frame):
    frame.to_excel(book := io.BytesIO())
    for found in (reading(frame), read(frame.to_csv()), read(book.getvalue())):
        assert found.arcs == arcs(NAMED)


def test_labels_totals_and_levels_are_no_weights(read, refuse):
    tens = dict(zip("abcd", (10, 20, 30, 40), strict=True))
    text = SQUARE.rename(index=tens, columns=tens).to_csv()
    assert read(text).arcs == arcs("10>20 2, 20>30 3, 10>30 9, 30>40 4")
    wide = FRAME.pivot_table(index="source", columns="target")
    assert reading(wide).arcs == arcs(NAMED)
    totalled = pd.crosstab(FRAME.source, FRAME.target, margins=True)
    assert "line 5: the row and column 'All' hold totals" in refuse(totalled.to_csv())


def test_other_frames():
    assert reading(pl.DataFrame(FRAME.to_dict("list"))).arcs == arcs(NAMED)
    assert reading(FRAME, ends=("target", "source"), unweighted=True).arcs == arcs(
        "b>a, c>b, c>a, d>c"
    )
    assert reading(pd.DataFrame(np.eye(4, k=1))).arcs == arcs("0>1, 1>2, 2>3")
    assert reading(FRAME.assign(weight=[1, np.inf, 0.1, 2])).arcs == arcs("a>b 1, a>c .1, c>d 2")
    assert "row 2: the weight is missing" in refusal(FRAME.assign(weight=[1, None, 2, 3]))
    assert "empty" in refusal(FRAME[:0])


def test_a_layer_before_the_ends_gets_a_warning(read):
    text = "".join(f"{1 + k // 6} {1 + k} {2 + k} {k % 4 + 2}\n" for k in range(9))
    assert "--ends 2,3" in read(text, weight=4).notes.partition("warning")[2]
