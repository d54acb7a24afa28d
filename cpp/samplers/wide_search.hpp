// Looks for any network of a class that the watched chain's own search did not reach.
//
// It starts from the nearest of many shapes, and weights each count by how long it has been missed
// (Morris 1993, the breakout method). It follows no law, so what it finds is only a start.
#pragma once

#include <optional>

#include "statistics/statistic.hpp"

namespace ccm {

struct Found {
  EdgeList edges;
  // Whether it came from a shape, which may be unlike most of the class, and not a random network.
  bool shaped;
};

// `start` is the filler's network. Without `shapes`, only random networks are started from.
std::optional<Found> search_widely(const Statistics& statistics, const Space& space, Values goal,
                                   const EdgeList& start, bool shapes, double effort, Rng& rng,
                                   Job& job);

}  // namespace ccm
