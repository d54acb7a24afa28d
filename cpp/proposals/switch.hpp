// Replaces (a, b) and (c, d) with (a, d) and (c, b), where b and d have the same type (Goyal et al.
// 2013, section 2.1). A `closing` share of proposals picks a and d at the ends of a two-path, since
// a uniform switch seldom makes a triangle in a sparse network.
#pragma once

#include "core/spec.hpp"
#include "proposals/proposal.hpp"

namespace ccm {

class Switch final : public Proposal {
 public:
  Switch(const Graph& graph, std::vector<Node> type, double closing)
      : type_(std::move(type)), closing_(closing) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (type_[node] >= std::ssize(stubs_of_)) stubs_of_.resize(type_[node] + 1);
      for (auto* list : {&stubs_, &stubs_of_[type_[node]]}) {
        list->insert(list->end(), graph.degree(node), node);
      }
    }
  }

  // Switches that keep the modes apart and ask nothing else.
  Switch(const Graph& graph, const Space& space) : Switch(graph, modes_of(space), 0) {}

  // The same, with a `closing` share.
  Switch(const Graph& graph, const Space& space, const Spec& spec)
      : Switch(graph, modes_of(space), spec.real("closing")) {}

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    if (stubs_.empty()) return false;
    Node a, b, c, d;
    if (closing_ > 0 && rng.uniform() < closing_) {
      const Node w = rng.pick(stubs_);
      a = rng.pick(graph.neighbours(w));
      d = rng.pick(graph.neighbours(w));
      if (a == d) return false;
      const Node alike = count_alike(graph, a, d);
      if (alike == 0) return false;
      b = nth_alike(graph, a, d, rng.below(alike));
      c = rng.pick(graph.neighbours(d));
      if (w == b || w == c) return false;
    } else {
      b = rng.pick(stubs_);
      d = rng.pick(stubs_of_[type_[b]]);
      a = rng.pick(graph.neighbours(b));
      c = rng.pick(graph.neighbours(d));
    }
    move = Move::switching({a, b}, {c, d});
    if (!can_switch(graph, move)) return false;
    if (closing_ > 0) move.hastings = hastings(graph, a, b, c, d);
    return true;
  }

  // Makes types belong to members of the population, so that an exchange carries them along.
  void follow_identities() { follows_identities_ = true; }

  void accept(const Graph& graph, const Move& move) override {
    if (!follows_identities_ || move.kind != Move::kExchange) return;
    const auto [u, v] = move.added[0];
    if (type_[u] == type_[v]) return;
    std::swap(type_[u], type_[v]);
    for (const auto [node, other] : {Edge{u, v}, Edge{v, u}}) {
      if (graph.degree(node) == 0) continue;
      std::erase(stubs_of_[type_[other]], node);
      auto& list = stubs_of_[type_[node]];
      list.insert(list.end(), graph.degree(node), node);
    }
  }

 private:
  static std::vector<Node> modes_of(const Space& space) {
    std::vector<Node> mode(space.nodes);
    for (Node node = 0; node < space.nodes; ++node) mode[node] = space.mode(node);
    return mode;
  }

  Node count_alike(const Graph& graph, Node node, Node model) const {
    Node count = 0;
    for (const Node other : graph.neighbours(node)) count += type_[other] == type_[model];
    return count;
  }

  Node nth_alike(const Graph& graph, Node node, Node model, Node n) const {
    const Node* other = graph.neighbours(node).data();
    while (type_[*other] != type_[model] || n-- > 0) ++other;
    return *other;
  }

  // Each chance is that of either kind of proposal, times the number of stubs. The middle of the
  // two-path is never one of the four nodes, so the reverse can be read off the present network.
  double hastings(const Graph& graph, Node a, Node b, Node c, Node d) const {
    const auto closes = [&](Node from, Node to) {
      double chance = 0;
      graph.for_each_common_neighbour({from, to}, [&](Node w) {
        if (w != a && w != b && w != c && w != d) chance += 1.0 / graph.degree(w);
      });
      return chance == 0 ? 0 : closing_ * chance / count_alike(graph, from, to) / graph.degree(to);
    };
    const double forward = closes(a, d) + closes(c, b), backward = closes(a, b) + closes(c, d);
    if (forward == backward) return 1;
    const double plain = 2 * (1 - closing_) / std::ssize(stubs_of_[type_[b]]);
    return (plain + backward) / (plain + forward);
  }

  std::vector<Node> type_, stubs_;
  std::vector<std::vector<Node>> stubs_of_;
  double closing_;
  bool follows_identities_ = false;
};

}  // namespace ccm
