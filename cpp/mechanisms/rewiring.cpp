// The paper rewires to mend the matrix, which growth here always meets, so rewiring is left to mend
// the share of contacts, and the distance to the other partners. Two moves keep the matrix: people
// of one mode swap all their partners, or people of one mode and degree swap one each.
#include "mechanisms/embedding.hpp"

namespace ccm {
namespace {

class Rewiring {
 public:
  Rewiring(Partnerships& network, Count goal, Rng& rng)
      : network_(network),
        contacts_(network.contacts),
        circle_(contacts_),
        goal_(goal),
        rng_(rng) {}

  // Passes over the edges at fault until a long run of passes has mended few of them. When
  // under one edge in a hundred is left, such passes are also held in proportion to the network.
  void run(Job& job) {
    const EdgeList edges = network_.edges();
    Count allowance = 2000 + std::ssize(edges) / 16;
    for (const Edge edge : edges) {
      if (at_fault(edge)) faults_.push_back(edge);
    }
    for (Count stalled = 0, gained = 0; stalled < kPatience && !faults_.empty(); ++stalled) {
      if (stalled > 1 && 100 * miss() < std::ssize(edges)) allowance -= std::ssize(faults_);
      if (allowance < 0) break;
      const Count before = miss();
      EdgeList pass = std::exchange(faults_, {});
      std::ranges::sort(pass, {}, [&](Edge edge) { return dyad_key(edge, contacts_.nodes()); });
      for (std::size_t i = 0; i < pass.size(); ++i) {
        job.tick();
        const auto [u, v] = pass[i];
        if ((i > 0 && u == pass[i - 1].u && v == pass[i - 1].v) || !network_.has(u, v)) continue;
        if (at_fault(pass[i]) && !mend(pass[i])) faults_.push_back(pass[i]);
      }
      gained += before - miss() + std::exchange(nearer_, 0);
      if (20 * gained > std::ssize(faults_)) stalled = gained = 0;
    }
  }

 private:
  static constexpr Count kPatience = 20, kTries = 16;

  Count miss() const { return std::abs(network_.social_edges - goal_); }
  bool is_social(Edge edge) const { return contacts_.know(edge.u, edge.v); }
  bool is_far(Edge edge) { return !is_social(edge) && !circle_.within_three(edge.u, edge.v); }

  bool at_fault(Edge edge) {
    if (network_.social_edges == goal_) return is_far(edge);
    return is_social(edge) == (network_.social_edges > goal_) || is_far(edge);
  }

  // Offers one end someone else in place of the other: a contact, if there are too few of those.
  bool mend(Edge edge) {
    for (Count tries = 0; tries < kTries; ++tries) {
      const auto [u, v] = rng_.coin() ? edge : Edge{edge.v, edge.u};
      if (contacts_.degree(u) == 0) continue;
      Node w = rng_.pick(contacts_.of(u));
      if (network_.social_edges >= goal_) w = rng_.pick(contacts_.of(rng_.pick(contacts_.of(w))));
      if (network_.has(u, w)) continue;
      old_.clear(), new_.clear();
      if (network_.degree(w) == network_.degree(v) && rng_.coin()) {
        const Node other = rng_.pick(network_.partners[w]);
        if (network_.has(other, v)) continue;
        pass(u, v, w), pass(other, w, v);
      } else {
        for (const Node x : network_.partners[v]) pass(x, v, w);
        for (const Node x : network_.partners[w]) pass(x, w, v);
      }
      if (accept()) return true;
    }
    return false;
  }

  void pass(Node node, Node from, Node to) {
    const bool first = contacts_.mode(node) == 0;
    old_.push_back(first ? Edge{node, from} : Edge{from, node});
    new_.push_back(first ? Edge{node, to} : Edge{to, node});
  }

  // Moves that change nothing are taken, so that a fault wanders to where it can be mended.
  bool accept() {
    const auto change = [&](auto counts) {
      return std::ranges::count_if(new_, counts) - std::ranges::count_if(old_, counts);
    };
    const Count social = network_.social_edges + change([&](Edge e) { return is_social(e); });
    if (std::abs(social - goal_) > miss()) return false;
    if (std::abs(social - goal_) == miss()) {
      const Count farther = change([&](Edge e) { return is_far(e); });
      if (farther > 0) return false;
      nearer_ -= farther;
    }
    for (const auto [u, v] : old_) network_.unlink(u, v);
    for (const auto [u, v] : new_) network_.link(u, v);
    for (const Edge edge : new_) {
      if (at_fault(edge)) faults_.push_back(edge);
    }
    return true;
  }

  Partnerships& network_;
  const Contacts& contacts_;
  Circle circle_;
  const Count goal_;
  Rng& rng_;
  EdgeList faults_, old_, new_;
  Count nearer_ = 0;
};

}  // namespace

void rewire_partnerships(Partnerships& network, Count social_edges, Rng& rng, Job& job) {
  Rewiring(network, social_edges, rng).run(job);
}

}  // namespace ccm
