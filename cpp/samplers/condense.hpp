// Networks with many more triangles than chance have most of them in cliques (Foster et al. 2010).
// A chain that starts from a random network finds those slowly, so it is checked against another.
#pragma once

#include "samplers/metropolis.hpp"

namespace ccm {

// Whether networks with these degrees and this many triangles may have more cliques than chance.
//
// Random pairing gives `chance` triangles on average. To have z times as many, each is favoured by
// about z, and so a clique by z to the power of its triangles. That overstates the cliques.
bool cliques_matter(const Graph& graph, Count triangles, bool degrees_are_free);

// Joins the nodes of highest degree into cliques, until the network has about `wanted` triangles or
// no more can be added. No count changes but the triangles', unless `degrees_are_free`.
void condense(Walker& walker, const Statistics& statistics, Count wanted, bool degrees_are_free,
              Rng& rng, Job& job);

}  // namespace ccm
