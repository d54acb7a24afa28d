// Partnerships that form and end by the rules of Kretzschmar and Morris, as Goyal, De Gruttola and
// Onnela (2023, section 2.1) give them.
#pragma once

#include <array>

#include "core/graph.hpp"
#include "core/rng.hpp"

namespace ccm {

// Binomial draws by inversion, a few successes at a time. It uses no logarithm, so a seed gives the
// same draws with every mathematics library.
class Binomial {
 public:
  Binomial(double chance, Count most_trials);

  template <class Visit>
  void for_each_success(Count trials, Rng& rng, Visit visit) const;

 private:
  // The successes, or the failures if those are the rarer.
  template <class Visit>
  void for_each_rare(Count trials, Rng& rng, Visit visit) const;

  bool flipped_;
  std::vector<double> none_;  // The chance of no success, by the number of trials.
  std::array<double, 64> odds_over_;
};

class KretzschmarMorris {
 public:
  struct Rules {
    Node first, second, max_degree;
    double formation, separation, monogamy;
  };

  explicit KretzschmarMorris(const Rules& rules);

  void place(const EdgeList& start);
  // Forms a number of pairs that has the stationary law, unless partners can run out.
  void place_typical(Rng& rng, Job& job);
  void advance(Count steps, Rng& rng, Job& job);
  const EdgeList& edges() const { return edges_; }

 private:
  // Some nodes of each mode, from which a pair can be drawn.
  struct Pool {
    std::array<std::vector<Node>, 2> members;
    std::vector<Node> place;

    double pairs() const { return 1.0 * std::ssize(members[0]) * std::ssize(members[1]); }
    Edge draw(Rng& rng) const;
    void add(Node node, int mode);
    void remove(Node node, int mode);
  };

  Count key(Edge edge) const { return Count{edge.u} * rules_.second + edge.v - rules_.first; }
  void form(Rng& rng);
  void separate(Rng& rng);
  bool link(Edge edge);
  bool every_open_pair_is_linked() const;

  const Rules rules_;
  const Node nodes_;
  const Count slots_;
  const Binomial formations_, separations_;
  EdgeList edges_;
  IndexSet present_;
  std::vector<Node> degree_;
  Pool single_, open_;
};

}  // namespace ccm
