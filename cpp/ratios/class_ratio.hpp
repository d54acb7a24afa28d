// The ratio of class sizes in the acceptance probability (Goyal et al. 2014, equations 2 to 4).
// With f(g, h) the mean number of moves from a network in the class of g to the class of h,
// |class of g| / |class of h| = f(h, g) / f(g, h).
#pragma once

#include "core/counts.hpp"
#include "core/graph.hpp"
#include "core/spec.hpp"

namespace ccm {

// In a dense network the approximations can expect more edges than there are dyads to hold them.
// This share of the dyads is then taken to be open.
inline constexpr double kLeastOpen = 0.05;

class ClassRatio {
 public:
  virtual ~ClassRatio() = default;

  // The chain starts from this network.
  virtual void reset(const Graph&, Values) {}

  // The size of the present class over that of the class after the move.
  virtual Ratio ratio(const Graph& graph, const Move& move, const Counts& counts) = 0;

  // The move last passed to `ratio` is about to be made.
  virtual void accept(const Move&) {}
};

// The counts on either side of one added or removed edge. The papers write their ratios for an
// addition, and a removal's is the inverse.
struct Toggle {
  Toggle(const Graph& graph, const Move& move, const Counts& counts)
      : edge(move.toggled()),
        present(move.kind == Move::kRemove),
        without(present ? counts.next() : counts.now()),
        with(present ? counts.now() : counts.next()),
        degree_u(graph.degree(edge.u) - present),
        degree_v(graph.degree(edge.v) - present) {}

  Ratio ratio(double removals, double additions) const {
    const double ways[2] = {removals, additions};
    return {ways[present] / ways[!present], 0};
  }

  const Edge edge;
  const int present;
  const Values without, with;
  const Node degree_u, degree_v;  // Without the edge.
};

}  // namespace ccm
