"""Asks BoNesis for Boolean networks on a given graph, in which one state leads to two fixed points."""

from random import Random

import bonesis

GENES = 150

random = Random(1)
genes = [f"g{number}" for number in range(GENES)]
influences = [
    (source, gene, {"sign": random.choice((1, 1, -1))})
    for gene in genes
    for source in random.sample(genes, 4)
]
markers = genes[:10]
observations = {
    "stem": dict.fromkeys(markers, 0),
    "left": {gene: number % 2 for number, gene in enumerate(markers)},
    "right": {gene: 1 - number % 2 for number, gene in enumerate(markers)},
}
bonesis.settings["quiet"] = True
problem = bonesis.BoNesis(bonesis.InfluenceGraph(influences, maxclause=8), observations)
stem = ~problem.obs("stem")
for fate in "left", "right":
    # The comparison adds the constraint.
    _ = stem >= problem.fixed(~problem.obs(fate))
print(f"result: {len(list(problem.boolean_networks(limit=5)))} networks")
