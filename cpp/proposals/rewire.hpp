// Moves that put one node in the place of another like it, and so keep any statistic that cannot
// tell the two apart. Each has its own reverse among its proposals, so they mix in any shares.
#pragma once

#include "proposals/proposal.hpp"
#include "proposals/rewire_index.hpp"

namespace ccm {

class Rewire {
 public:
  Rewire(const Graph& graph, const Space& space, const RewireIndex& index)
      : graph_(graph), space_(space), index_(index) {}

  // Adds a uniform dyad, or removes an edge of a uniform node.
  bool toggle(Rng& rng, Move& move) const {
    if (space_.dyads() == 0) return false;
    const auto odds = [&](Edge edge, Node more) {
      return (1 / (degree(edge.u) + more) + 1 / (degree(edge.v) + more)) *
             static_cast<double>(space_.dyads()) / graph_.nodes();
    };
    if (rng.coin()) {
      const Edge edge = space_.random_dyad(rng);
      move = Move::add(edge, odds(edge, 1));
      return !graph_.has(edge);
    }
    Edge edge;
    if (!any_edge(rng, edge)) return false;
    move = Move::remove(edge, 1 / odds(edge, 0));
    return true;
  }

  // Two nodes change places.
  bool exchange(Likeness how, Rng& rng, Move& move) const {
    const Node u = rng.below(graph_.nodes()), v = index_.draw(u, how, rng);
    move = Move::exchange(u, v);
    return u != v;
  }

  // The end b of an edge (a, b) goes to a node d like it. With `switching`, an edge (c, d) goes to
  // b in return, which keeps every degree.
  bool swing(bool switching, Likeness how, Rng& rng, Move& move) const {
    Edge edge;
    if (!any_edge(rng, edge)) return false;
    const Node b = edge.v, d = index_.draw(b, how, rng);
    if (!index_.are_alike(b, d, how) || !complete(switching, edge, d, rng, move)) return false;
    if (!switching) move.hastings = degree(b) / (degree(d) + 1);
    return true;
  }

  // The same, but it picks the two ends of a two-path. If they are not joined, an edge swings to
  // close the triangle. If they are, that edge swings away, which is the reverse.
  bool swing_at_path(bool switching, Likeness how, Rng& rng, Move& move) const {
    const Node middle = rng.below(graph_.nodes());
    if (graph_.degree(middle) < 2) return false;
    const Node a = rng.pick(graph_.neighbours(middle)), end = rng.pick(graph_.neighbours(middle));
    if (a == end) return false;
    const bool opening = graph_.has({a, end});
    const auto is_like_end = [&](Node node) { return index_.are_alike(node, end, how); };
    const auto alike = std::ranges::count_if(graph_.neighbours(a), is_like_end);
    if (alike == 0) return false;
    const Node other = opening ? index_.draw(end, how, rng)
                               : nth(graph_.neighbours(a), rng.below(alike), is_like_end);
    if (other == middle || !is_like_end(other)) return false;
    const Node b = opening ? end : other, d = opening ? other : end;
    if (!complete(switching, {a, b}, d, rng, move)) return false;
    if (switching && move.removed[1].u == middle) return false;
    const double closing = static_cast<double>(alike) / index_.choices(end, how);
    move.hastings = (opening ? 1 / closing : closing) * (switching ? degree(d) / degree(b) : 1);
    return true;
  }

 private:
  template <class Test>
  static Node nth(const std::vector<Node>& nodes, Count n, Test passes) {
    return *std::ranges::find_if(nodes, [&](Node node) { return passes(node) && n-- == 0; });
  }

  double degree(Node node) const { return graph_.degree(node); }

  // A uniform node as its end v, and a uniform neighbour as its end u.
  bool any_edge(Rng& rng, Edge& edge) const {
    edge.v = rng.below(graph_.nodes());
    if (graph_.degree(edge.v) == 0) return false;
    edge.u = rng.pick(graph_.neighbours(edge.v));
    return true;
  }

  bool complete(bool switching, Edge edge, Node d, Rng& rng, Move& move) const {
    if (!switching) {
      move = Move::relocate(edge, {edge.u, d}, 1);
      return d != edge.u && !graph_.has({edge.u, d});
    }
    if (graph_.degree(d) == 0) return false;
    move = Move::switching(edge, {rng.pick(graph_.neighbours(d)), d});
    return can_switch(graph_, move);
  }

  const Graph& graph_;
  const Space& space_;
  const RewireIndex& index_;
};

}  // namespace ccm
