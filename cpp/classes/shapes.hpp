// Networks at the edges of what is possible, which a search from a random network seldom comes to:
// matchings, paths, rings, stars, cliques and two joined sides.
#pragma once

#include "core/graph.hpp"
#include "core/space.hpp"

namespace ccm {

// A random network with about this many edges, and degrees as equal as can be.
EdgeList even_network(const Space& space, Count edges, Rng& rng, Job& job);

// A random one of the shapes, within the limits on degrees. It usually has as many edges as `like`,
// and often no degree above that of the same node there.
EdgeList random_shape(const Space& space, const EdgeList& like, Rng& rng, Job& job);

}  // namespace ccm
