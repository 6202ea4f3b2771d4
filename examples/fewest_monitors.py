"""The fewest routers on which a monitor sees every link, when some routers have one already.

    python examples/fewest_monitors.py [LINKS [ROUTER ...]]

LINKS is an edge list. Without it, the network is made up.
"""

import sys

import networkx

import pipelines
import streams

if len(sys.argv) > 1:
    links, monitored = streams.read_graph(sys.argv[1], memory="64MB"), sys.argv[2:]
else:
    links, monitored = streams.read_graph(networkx.barabasi_albert_graph(20_000, 2, seed=1)), [0, 1, 19_999]

unseen = links.avoiding(monitored)  # a stream again: nothing is read or copied
result = pipelines.solve("vertex-cover", unseen, time_limit=60)

print(result.report, end="\n\n")
print(result.headline)
print(f"{result.value:,} more monitors see the {unseen.count():,} links that the old ones miss.")
