// A proposed change to a network.
#pragma once

#include <utility>

#include "core/types.hpp"

namespace ccm {

// A ratio of weights, factor * exp(log). Each part gives it in whichever form costs it less.
struct Ratio {
  double factor = 1, log = 0;
};

struct Move {
  enum Kind {
    kAdd,       // Adds added[0].
    kRemove,    // Removes removed[0].
    kRelocate,  // Removes removed[0] and adds added[0].
    kSwitch,    // Replaces (a, b) and (c, d), on four nodes, with (a, d) and (c, b).
    kExchange,  // The two nodes of added[0] exchange identities.
  };

  Kind kind;
  Edge removed[2], added[2];
  // The probability of proposing the reverse, over that of proposing this move.
  double hastings;

  static Move add(Edge edge, double ratio) { return {kAdd, {}, {edge}, ratio}; }
  static Move remove(Edge edge, double ratio) { return {kRemove, {edge}, {}, ratio}; }
  static Move relocate(Edge from, Edge to, double ratio) {
    return {kRelocate, {from}, {to}, ratio};
  }
  static Move exchange(Node u, Node v) { return {kExchange, {}, {{u, v}}, 1}; }
  static Move switching(Edge first, Edge second) {
    return {kSwitch, {first, second}, {{first.u, second.v}, {second.u, first.v}}, 1};
  }

  int removals() const { return kind == kSwitch ? 2 : kind == kRemove || kind == kRelocate; }
  int additions() const { return kind == kSwitch ? 2 : kind == kAdd || kind == kRelocate; }

  // The edge of a move that adds or removes one.
  Edge toggled() const { return kind == kAdd ? added[0] : removed[0]; }
  int sign() const { return kind == kAdd ? 1 : -1; }

  Move reversed() const {
    if (kind == kExchange) return *this;
    Move reverse = *this;
    std::swap(reverse.removed, reverse.added);
    if (kind == kAdd || kind == kRemove) reverse.kind = kind == kAdd ? kRemove : kAdd;
    return reverse;
  }
};

}  // namespace ccm
