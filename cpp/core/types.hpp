// The engine's vocabulary.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace ccm {

using Node = std::int32_t;
using Count = std::int64_t;
using Values = std::span<const Count>;

struct Edge {
  Node u, v;
};
using EdgeList = std::vector<Edge>;

inline constexpr double kImpossible = -std::numeric_limits<double>::infinity();

inline Count pairs_among(Count nodes) { return nodes * (nodes - 1) / 2; }

}  // namespace ccm
