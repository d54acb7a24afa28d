// The proposal for ERGMs. It removes a uniform edge, or adds a dyad that the model is likely to
// want: one from strata.hpp or, for a `closing` share of them, the ends of a two-path. The more an
// edge is proposed, the more readily it is removed, so likely edges come and go quickly.
//
// A `relocating` share of steps removes one edge and adds another, which keeps their number. A
// `switching` share swaps the ends of two edges, which keeps every degree.
#pragma once

#include "proposals/proposal.hpp"
#include "proposals/strata.hpp"

namespace ccm {

class Informed final : public Proposal {
 public:
  Informed(const Graph& graph, const Space& space, const Spec& spec)
      : space_(space),
        strata_(spec, space),
        closing_(spec.real("closing")),
        relocating_(spec.real("relocating")),
        switching_(spec.real("switching")),
        edges_(graph.edges()) {
    const auto is_held = [&](Edge edge) { return !space.mask.allows(edge); };
    held_ = std::stable_partition(edges_.begin(), edges_.end(), is_held) - edges_.begin();
  }

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    // What is left of this number after each choice is still uniform, and serves for the next.
    double chance = rng.uniform();
    if (chance < relocating_) return relocate(graph, chance / relocating_, rng, move);
    chance -= relocating_;
    if (chance < switching_) return switch_ends(graph, rng, move);
    chance -= switching_;
    const double half = (1 - relocating_ - switching_) / 2;
    return chance < half ? add(graph, chance / half, rng, move) : remove(graph, rng, move);
  }

  void accept(const Graph&, const Move& move) override {
    if (move.kind == Move::kAdd) return edges_.push_back(move.added[0]);
    for (int i = 0; i < move.additions(); ++i) edges_[slots_[i]] = move.added[i];
    if (move.kind != Move::kRemove) return;
    edges_[slots_[0]] = edges_.back();
    edges_.pop_back();
  }

  EdgeList edges(const Graph&) const override { return edges_; }

 private:
  static constexpr Edge kNoEdge{-1, -1};

  static bool touches(Edge edge, Node node) { return edge.u == node || edge.v == node; }
  static bool is(Edge edge, Node u, Node v) { return touches(edge, u) && touches(edge, v); }

  Count free_edges() const { return std::ssize(edges_) - held_; }

  Edge pick_free(int which, Rng& rng) {
    slots_[which] = held_ + rng.below(free_edges());
    return edges_[slots_[which]];
  }

  // Draws an absent dyad, if it can. A two-path is a uniform end of an edge and a uniform
  // neighbour of that end, and it may not use the edge that is `leaving`.
  bool draw_absent(const Graph& graph, double chance, Edge leaving, Rng& rng, Edge& dyad) const {
    if (chance >= closing_) {
      if (strata_.empty()) return false;
      dyad = strata_.draw(rng);
      return !graph.has(dyad);
    }
    if (edges_.empty()) return false;
    const Count end = rng.below(2 * std::ssize(edges_));
    const Edge edge = edges_[end / 2];
    const Node middle = end % 2 ? edge.u : edge.v;
    dyad = {edge.u + edge.v - middle, rng.pick(graph.neighbours(middle))};
    if (is(leaving, middle, dyad.u) || is(leaving, middle, dyad.v)) return false;
    return dyad.u != dyad.v && !graph.has(dyad);
  }

  // The chance that `draw_absent` gives this dyad, in a network of so many edges. Its paths may
  // not use the edge `other`, whose ends have `more` edges there than they have now.
  double chance_of(const Graph& graph, Edge dyad, Count edges, Edge other, Node more) const {
    double paths = 0;
    if (closing_ > 0) {
      graph.for_each_common_neighbour(dyad, [&](Node middle) {
        if (is(other, middle, dyad.u) || is(other, middle, dyad.v)) return;
        paths += 1.0 / (graph.degree(middle) + (touches(other, middle) ? more : 0));
      });
    }
    const double by_strata = (1 - closing_) * strata_.chance(dyad);
    return paths == 0 ? by_strata : by_strata + closing_ * paths / edges;
  }

  bool add(const Graph& graph, double chance, Rng& rng, Move& move) const {
    Edge dyad;
    if (!draw_absent(graph, chance, kNoEdge, rng, dyad)) return false;
    const double forward = chance_of(graph, dyad, graph.size(), kNoEdge, 0);
    move = Move::add(dyad, 1 / (forward * (free_edges() + 1)));
    return true;
  }

  bool remove(const Graph& graph, Rng& rng, Move& move) {
    if (free_edges() == 0) return false;
    const Edge edge = pick_free(0, rng);
    move = Move::remove(edge, chance_of(graph, edge, graph.size() - 1, kNoEdge, 0) * free_edges());
    return true;
  }

  bool relocate(const Graph& graph, double chance, Rng& rng, Move& move) {
    if (free_edges() == 0) return false;
    const Edge from = pick_free(0, rng);
    Edge to;
    if (!draw_absent(graph, chance, from, rng, to)) return false;
    const double forward = chance_of(graph, to, graph.size(), from, 0);
    move = Move::relocate(from, to, chance_of(graph, from, graph.size(), to, 1) / forward);
    return true;
  }

  bool switch_ends(const Graph& graph, Rng& rng, Move& move) {
    if (free_edges() == 0) return false;
    const Edge first = pick_free(0, rng);
    Edge second = pick_free(1, rng);
    const bool turned =
        space_.two_mode ? space_.mode(first.u) != space_.mode(second.u) : rng.coin();
    if (turned) std::swap(second.u, second.v);
    move = Move::switching(first, second);
    return can_switch(graph, move);
  }

  const Space& space_;
  const Strata strata_;
  const double closing_, relocating_, switching_;
  // The edges that the mask holds come first.
  EdgeList edges_;
  Count held_ = 0, slots_[2] = {};
};

}  // namespace ccm
