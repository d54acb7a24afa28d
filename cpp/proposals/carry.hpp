// Two nodes of different kinds change places, and each carries its friends' kinds along. It keeps
// the number of edges between each two degrees.
//
// Where nodes favour their own kind, a plain exchange of an A and a B leaves each among strangers,
// and is refused. So each of their neighbours that is an A is switched for a B of the same degree,
// and each B for an A. The switch breaks a second edge, which is chosen with the square root of the
// change in weight that it would cause (Zanella 2020). `affinity` has, for each level of likeness,
// about how many times likelier an edge is within a kind than between two. Any value is valid.
#pragma once

#include <array>
#include <cmath>

#include "proposals/rewire.hpp"

namespace ccm {

class Carry {
 public:
  Carry(const Graph& graph, const RewireIndex& index, const Spec& spec)
      : graph_(graph),
        index_(index),
        affinity_(spec.real_array("affinity")),
        cells_(spec.integer("cells")),
        side_(graph.nodes(), kNeither) {}

  // Carries out the move by calling make(move) for each part, and returns its Hastings ratio, or 0
  // if there is none. The reverse takes the same edges in the opposite order.
  template <class Make>
  double run(Count level, Rng& rng, Make make) {
    const Node u = rng.below(graph_.nodes()), v = index_.draw(u, {cells_, false}, rng);
    if (index_.kind(u, level) == index_.kind(v, level) || graph_.has({u, v})) return 0;
    if (graph_.degree(u) == graph_.degree(v)) return 0;
    take_sides({u, v}, level);
    gain_ = std::sqrt(affinity_[level]);

    edges_.clear();
    for (const Node centre : {u, v}) {
      for (const Node end : graph_.neighbours(centre)) {
        if (side_[end] != kNeither) edges_.push_back({centre, end});
      }
    }
    rng.shuffle(edges_);

    double hastings = 1;
    for (const auto [centre, end] : edges_) {
      const int now = centre == u ? 0 : 1;
      const double forwards = list_substitutes({centre, end}, 1 - now);
      const auto [substitute, staying] = drawn(substitutes_, forwards, rng);
      double weight = staying;
      if (substitute != end) {
        const Option third = draw_third(end, substitute, rng);
        make(Move::switching({centre, end}, {third.node, substitute}));
        weight = third.weight;
      }
      // The choice that undoes this one has the reciprocal of its weight.
      hastings *= forwards / (list_substitutes({centre, substitute}, now) * weight * weight);
    }
    make(Move::exchange(u, v));
    return hastings;
  }

 private:
  // Sides 0 and 1 are the two kinds. A node from kBarred up may not be the third in a switch.
  enum : std::int8_t { kNeither = 2, kBarred };

  struct Option {
    Node node;
    double weight;
  };

  static Option drawn(const std::vector<Option>& options, double total, Rng& rng) {
    double left = total * rng.uniform();
    for (const Option& option : options) {
      if ((left -= option.weight) < 0) return option;
    }
    return options.back();
  }

  // Marks the nodes of the two centres' kinds, and lists them by degree.
  void take_sides(Edge centres, Count level) {
    for (auto& by_degree : nodes_) {
      for (auto& nodes : by_degree) {
        for (const Node node : nodes) side_[node] = kNeither;
        nodes.clear();
      }
    }
    for (const Node node : {centres_.u, centres_.v}) side_[node] = kNeither;
    centres_ = centres;
    for (const std::int8_t side : {0, 1}) {
      const Node centre = side == 0 ? centres.u : centres.v;
      for (const Node member : index_.members(level)[index_.kind(centre, level)]) {
        const Node node = index_.node_of(member);
        side_[node] = node == centre ? std::int8_t{kBarred} : side;
        if (node != centre) grown(nodes_[side], graph_.degree(node)).push_back(node);
      }
    }
  }

  // What a switch is worth, by the side of its third node, for an old neighbour on this side.
  std::array<double, 2 * kBarred + 1> worth(int side) const {
    const double first = side == 0 ? gain_ : 1 / gain_;
    return {first, 1 / first, 1};
  }

  // The end cannot be joined to itself, or to a neighbour again.
  void bar_around(Node end, int change) {
    side_[end] += change;
    for (const Node node : graph_.neighbours(end)) side_[node] += change;
  }

  // Lists the nodes that could replace an edge's end, if its centre is to be on the side `later`,
  // and returns the sum of their weights. The first is the end itself.
  double list_substitutes(Edge edge, int later) {
    const auto [centre, end] = edge;
    const auto weights = worth(side_[end]);
    const auto& others = grown(nodes_[1 - side_[end]], graph_.degree(end));
    double total = weights[later];
    substitutes_.assign(1, {end, total});
    bar_around(end, kBarred);
    for (const Node node : others) {
      if (!index_.are_alike(node, end, {cells_, true}) || graph_.has({centre, node})) continue;
      double weight = 0;
      for (const Node third : graph_.neighbours(node)) weight += weights[side_[third]];
      if (weight > 0) substitutes_.push_back({node, weight});
      total += weight;
    }
    bar_around(end, -kBarred);
    return total;
  }

  // The neighbour that a substitute gives up, which is then joined to the end.
  Option draw_third(Node end, Node substitute, Rng& rng) {
    const auto weights = worth(side_[end]);
    double total = 0;
    thirds_.clear();
    bar_around(end, kBarred);
    for (const Node third : graph_.neighbours(substitute)) {
      const double weight = weights[side_[third]];
      if (weight > 0) thirds_.push_back({third, weight});
      total += weight;
    }
    bar_around(end, -kBarred);
    return drawn(thirds_, total, rng);
  }

  const Graph& graph_;
  const RewireIndex& index_;
  const std::span<const double> affinity_;
  // The level whose kinds no move may mix up.
  const Count cells_;
  double gain_ = 1;
  Edge centres_{};
  std::vector<std::int8_t> side_;
  std::vector<std::vector<Node>> nodes_[2];
  EdgeList edges_;
  std::vector<Option> substitutes_, thirds_;
};

}  // namespace ccm
