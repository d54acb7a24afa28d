// Partnerships with an exact joint degree matrix, a given number of which are social contacts
// (Azizi, Qu, Lewis and Hyman 2021).
#pragma once

#include <array>

#include "core/rng.hpp"
#include "mechanisms/contacts.hpp"

namespace ccm {

// Edges between the first mode's degrees, in rows, and the second's. Both count from 1.
struct JointDegrees {
  std::array<Node, 2> largest;
  std::vector<Count> cells;

  Count& at(int mode, Node own, Node other) {
    return cells[static_cast<Count>((mode ? other : own) - 1) * largest[1] + (mode ? own : other) -
                 1];
  }
};

struct Partnerships {
  explicit Partnerships(const Contacts& social) : contacts(social), partners(social.nodes()) {}

  Node degree(Node node) const { return static_cast<Node>(partners[node].size()); }
  bool has(Node u, Node v) const { return std::ranges::count(partners[u], v) > 0; }

  void link(Node u, Node v) {
    partners[u].push_back(v), partners[v].push_back(u);
    social_edges += contacts.know(u, v);
  }

  void unlink(Node u, Node v) {
    std::erase(partners[u], v), std::erase(partners[v], u);
    social_edges -= contacts.know(u, v);
  }

  EdgeList edges() const {
    EdgeList list;
    for (Node u = 0; u < contacts.nodes() && contacts.mode(u) == 0; ++u) {
      for (const Node v : partners[u]) list.push_back({u, v});
    }
    return list;
  }

  const Contacts& contacts;
  std::vector<std::vector<Node>> partners;
  Count social_edges = 0;
};

// Algorithms 1 and 2. The matrix is realisable on the nodes, and the result always has it.
Partnerships grow_partnerships(const Contacts& contacts, JointDegrees matrix, Count social_edges,
                               Rng& rng, Job& job);

// Brings the number of social edges nearer to this one, and keeps the matrix.
void rewire_partnerships(Partnerships& network, Count social_edges, Rng& rng, Job& job);

}  // namespace ccm
