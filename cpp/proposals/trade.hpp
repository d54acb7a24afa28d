// Trades degrees between two kinds of node, and keeps both the degree distribution and the number
// of edges between each two kinds.
//
// A node v of one kind gives some edges to a node x of that kind, and a node y of the other kind
// gives as many to a node w of its kind. The four are chosen so that v and w swap degrees, and so
// do x and y. `swaps` has rows of a pool and two degrees, those of v and w. It can thus carry a
// hub's degree across a gap in the distribution, which moving one edge at a time cannot.
#pragma once

#include "proposals/rewire.hpp"

namespace ccm {

class Trade {
 public:
  Trade(const Graph& graph, const RewireIndex& index, const Spec& spec)
      : graph_(graph), index_(index), swaps_(spec.array("swaps")) {}

  // Carries out a trade by calling make(move) for each edge, and returns its Hastings ratio. That
  // is 0 if it could not finish. With `sparing`, no triangle is broken or made.
  template <class Make>
  double run(Likeness how, bool sparing, Rng& rng, Make make) {
    if (swaps_.empty()) return 0;
    const Count* swap = &swaps_[3 * rng.below(std::ssize(swaps_) / 3)];
    const Count pool = swap[0], edges = swap[1] - swap[2];
    const Node v = index_.draw_by_degree(pool, swap[1], rng);
    const Node w = index_.draw_by_degree(pool, swap[2], rng);
    if (v < 0 || w < 0) return 0;
    const Node x = index_.draw(v, how, rng);
    const Node y = index_.draw_by_degree(pool, graph_.degree(x) + edges, rng);
    if (y < 0 || !index_.are_alike(y, w, how) || x == v || x == w || y == v || y == w) return 0;

    // The reverse starts from w, and chooses y where this chose x.
    double hastings = index_.choices(v, how) / index_.choices(w, how);
    for (const auto [giver, taker] : {Edge{v, x}, Edge{y, w}}) {
      for (Count k = 0; k < edges; ++k) {
        const double before = list_spare(giver, sparing);
        if (before == 0) return 0;
        const Node end = rng.pick(spare_);
        if (end == taker || graph_.has({end, taker})) return 0;
        make(Move::relocate({end, giver}, {end, taker}, 1));
        if (!can_spare({end, taker}, sparing)) return 0;
        hastings *= before / list_spare(taker, sparing);
      }
    }
    return hastings;
  }

 private:
  bool can_spare(Edge edge, bool sparing) const {
    return !sparing || graph_.common_neighbours(edge) == 0;
  }

  // Lists the neighbours that a node could give up, and returns their number.
  double list_spare(Node node, bool sparing) {
    spare_.clear();
    for (const Node other : graph_.neighbours(node)) {
      if (can_spare({node, other}, sparing)) spare_.push_back(other);
    }
    return static_cast<double>(spare_.size());
  }

  const Graph& graph_;
  const RewireIndex& index_;
  Values swaps_;
  std::vector<Node> spare_;
};

}  // namespace ccm
