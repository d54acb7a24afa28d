// Grows partnerships from the best-connected people outwards. A person is given a degree on
// joining, and is then `open` until they have that many partners.
#include <queue>

#include "mechanisms/embedding.hpp"

namespace ccm {
namespace {

class Growth {
 public:
  Growth(const Contacts& contacts, JointDegrees matrix, Rng& rng, Job& job)
      : contacts_(contacts),
        left_(std::move(matrix)),
        rng_(rng),
        job_(job),
        network_(contacts),
        circle_(contacts),
        wanted_(contacts.nodes()),
        seen_(contacts.nodes()) {
    for (const int mode : {0, 1}) {
      kinds_[mode].resize(left_.largest[mode] + 1);
      for (Node own = 1; own <= left_.largest[mode]; ++own) {
        kinds_[mode][own].vacancies = ends_left(mode, own) / own;
      }
    }
    for (Node v = 0; v < contacts.nodes(); ++v) outsiders_[contacts.mode(v)].push_back(v);
    for (auto& people : outsiders_) {
      rng.shuffle(people);
      std::ranges::stable_sort(people, {}, [&](Node v) { return contacts.degree(v); });
    }
  }

  Partnerships run(Count social_edges) && {
    Count edges = std::accumulate(left_.cells.begin(), left_.cells.end(), Count{0});
    allowance_ = 10 * kLongSearch + 50 * edges;
    while (edges > 0) {
      if (waiting_.empty()) start_component();
      const Node u = std::get<2>(waiting_.top());
      waiting_.pop();
      for (; is_open(u); --edges) {
        job_.tick();
        // Drawing without replacement makes up later for contacts that could not be found.
        find_partner(u, rng_.below(edges) < social_edges - network_.social_edges);
      }
    }
    return std::move(network_);
  }

 private:
  // The people of one mode and degree. `open` may still list some who no longer are.
  struct Kind {
    Count vacancies = 0;
    std::vector<Node> members, open;
  };

  static constexpr Node kNobody = -1;
  static constexpr int kTries = 32;
  // A search for the nearest partner gives up after this many contacts. Long searches draw on one
  // allowance, so that their time cannot grow faster than the network.
  static constexpr Count kLongSearch = 200000, kShortSearch = 2000;

  bool is_open(Node v) const { return network_.degree(v) < wanted_[v]; }
  int other_mode(Node v) const { return 1 - contacts_.mode(v); }

  Count ends_left(int mode, Node own) {
    Count sum = 0;
    for (Node other = 1; other <= left_.largest[1 - mode]; ++other)
      sum += left_.at(mode, own, other);
    return sum;
  }

  Node enrol(Node v, Node degree) {
    Kind& kind = kinds_[contacts_.mode(v)][degree];
    --kind.vacancies;
    kind.members.push_back(v), kind.open.push_back(v);
    wanted_[v] = degree;
    waiting_.push({degree, --clock_, v});
    return v;
  }

  Node best_connected_outsider(int mode) {
    while (wanted_[outsiders_[mode].back()]) outsiders_[mode].pop_back();
    return outsiders_[mode].back();
  }

  void start_component() {
    for (Node degree = std::max(left_.largest[0], left_.largest[1]);; --degree) {
      for (const int mode : {1, 0}) {
        if (degree > left_.largest[mode] || kinds_[mode][degree].vacancies == 0) continue;
        enrol(best_connected_outsider(mode), degree);
        return;
      }
    }
  }

  // A partner's degree, in proportion to the edges still to be placed.
  Node draw_degree(Node u) {
    const int mode = contacts_.mode(u);
    Node degree = 0;
    for (Count rest = rng_.below(ends_left(mode, wanted_[u])); rest >= 0;) {
      rest -= left_.at(mode, wanted_[u], ++degree);
    }
    return degree;
  }

  // As a partner of this degree: 3 for the paper's K1, who are open; 2 for its K2, who are
  // outsiders with that many contacts; 1 for other outsiders; and 0 for those who cannot be.
  int merit(Node u, Node v, Node degree) const {
    if (wanted_[v]) return wanted_[v] == degree && is_open(v) && !network_.has(u, v) ? 3 : 0;
    if (kinds_[contacts_.mode(v)][degree].vacancies == 0) return 0;
    return contacts_.degree(v) >= degree ? 2 : 1;
  }

  Node best_among(std::span<const Node> people, Node u, Node degree) {
    Node chosen = kNobody;
    int best = 1, ties = 0;
    for (const Node v : people) {
      const int own = merit(u, v, degree);
      if (own > best) best = own, ties = 0;
      if (own == best && rng_.below(++ties) == 0) chosen = v;
    }
    return chosen;
  }

  void find_partner(Node u, bool social) {
    Node degree = 0, v = kNobody;
    for (int tries = 0; social && v == kNobody && tries < 8; ++tries) {
      v = best_among(contacts_.of(u), u, degree = draw_degree(u));
    }
    if (v == kNobody) v = near_stranger(u, degree = draw_degree(u));
    if (v == kNobody) v = nearest_stranger(u, degree);
    if (v == kNobody) v = anyone(u, degree);
    --left_.at(contacts_.mode(u), wanted_[u], degree);
    if (v == kNobody) return make_room(u, degree);
    network_.link(u, wanted_[v] ? v : enrol(v, degree));
  }

  // Mostly finds someone three steps away without a full search.
  Node near_stranger(Node u, Node degree) {
    auto& open = kinds_[other_mode(u)][degree].open;
    for (Count i = std::ssize(open) - 1, tries = 0; i >= 0 && tries < kTries; --i) {
      const Node v = open[i];
      if (!is_open(v)) {
        open.erase(open.begin() + i);
      } else if (++tries,
                 merit(u, v, degree) && !contacts_.know(u, v) && circle_.within_three(u, v)) {
        return v;
      }
    }
    for (int tries = 0; tries < 4 * kTries && contacts_.degree(u) > 0; ++tries) {
      Node v = u;
      for (int step = 0; step < 3; ++step) v = rng_.pick(contacts_.of(v));
      if (merit(u, v, degree) >= 2 && !contacts_.know(u, v)) return v;
    }
    return kNobody;
  }

  Node nearest_stranger(Node u, Node degree) {
    std::vector<Node> layer{u}, next;
    seen_[u] = ++search_;
    const Count most = allowance_ > 0 ? kLongSearch : kShortSearch;
    for (Count distance = 1, work = 0; !layer.empty() && work < most; ++distance) {
      next.clear();
      for (const Node w : layer) {
        if (work >= most) break;
        work += contacts_.degree(w), allowance_ -= contacts_.degree(w);
        for (const Node v : contacts_.of(w)) {
          if (std::exchange(seen_[v], search_) != search_) next.push_back(v);
        }
      }
      layer.swap(next);
      if (distance == 1 || distance % 2 == 0) continue;
      if (const Node v = best_among(layer, u, degree); v != kNobody) return v;
    }
    return kNobody;
  }

  Node anyone(Node u, Node degree) {
    const Kind& kind = kinds_[other_mode(u)][degree];
    if (kind.vacancies > 0) return best_connected_outsider(other_mode(u));
    const auto found = std::find_if(kind.open.rbegin(), kind.open.rend(),
                                    [&](Node v) { return merit(u, v, degree) > 0; });
    return found == kind.open.rend() ? kNobody : *found;
  }

  // Everyone open of this degree is already u's partner. Since the matrix is realisable, some two
  // people of these degrees are not partners; each who is full passes a partner to one who is open.
  void make_room(Node u, Node degree) {
    const int mode = contacts_.mode(u);
    Kind &own = kinds_[mode][wanted_[u]], &theirs = kinds_[1 - mode][degree];
    const Node v = *std::ranges::find_if(theirs.open, [&](Node w) { return is_open(w); });
    if (own.vacancies > 0)
      return network_.link(enrol(best_connected_outsider(mode), wanted_[u]), v);
    for (const Node a : own.members) {
      for (const Node b : theirs.members) {
        job_.tick();
        if (network_.has(a, b)) continue;
        pass_partner(a, u), pass_partner(b, v);
        return network_.link(a, b);
      }
    }
  }

  void pass_partner(Node from, Node to) {
    if (is_open(from)) return;
    const Node partner = *std::ranges::find_if(network_.partners[from],
                                               [&](Node w) { return !network_.has(to, w); });
    network_.unlink(from, partner);
    network_.link(to, partner);
  }

  const Contacts& contacts_;
  JointDegrees left_;
  Rng& rng_;
  Job& job_;
  Partnerships network_;
  Circle circle_;
  std::vector<Node> wanted_;
  std::array<std::vector<Kind>, 2> kinds_;
  std::array<std::vector<Node>, 2> outsiders_;
  // The highest degree first, and then the earliest to join.
  std::priority_queue<std::tuple<Node, Count, Node>> waiting_;
  std::vector<Count> seen_;
  Count clock_ = 0, search_ = 0, allowance_ = 0;
};

}  // namespace

Partnerships grow_partnerships(const Contacts& contacts, JointDegrees matrix, Count social_edges,
                               Rng& rng, Job& job) {
  return Growth(contacts, std::move(matrix), rng, job).run(social_edges);
}

}  // namespace ccm
