#include "samplers/wide_search.hpp"

#include <map>

#include "classes/shapes.hpp"
#include "samplers/metropolis.hpp"

namespace ccm {
namespace {

// All of these are judgements of time, tried on benchmarks/witnesses.py.
// The steps from one start: a number for each node and edge, and the least and most in all.
constexpr double kStepsPerItem = 250, kLeastSteps = 10'000, kMostSteps = 300'000;
// The most shapes that are scored, the most nodes and edges in all of them, and how many of the
// nearest are started from.
constexpr Count kMostShapes = 400, kMostShapedItems = 400'000, kShapedStarts = 3;
// In scoring a shape, a count that exchanging nodes can mend is worth this much of another.
constexpr double kLabelledWorth = 0.02;
// After each round, a missed count's weight rises by one factor, and a met one's falls by another.
constexpr double kRise = 1.08, kFall = 0.98;
// Weights start at the first of these, and stay above the second. When one passes the third, all
// are divided by the fourth, which melts a search that has frozen.
constexpr double kFirstWeight = 8, kLeastWeight = 0.3, kMostWeight = 300, kMelting = 60;
// A step takes about twice as long where its nodes have this many edges, and an exchange, which
// counts the network afresh, as long as a step for each so many nodes and edges.
constexpr double kEdgesPerStep = 30, kItemsPerStep = 40;
// The moves from which each count's typical change is measured.
constexpr int kTrialMoves = 200;

// Moves of every kind, without the Hastings ratios that a search has no need of.
struct SearchMoves {
  bool propose(const Graph& graph, Rng& rng, Move& move) const {
    const int kind = rng.uniform() < exchanging ? 0 : 1 + rng.below(space.fixed.empty() ? 9 : 4);
    const Node u = rng.below(graph.nodes());
    if (kind == 0) {
      const Node v = rng.below(graph.nodes());
      move = Move::exchange(u, v);
      return u != v && are_alike(u, v);
    }
    const Edge added{u, near_or_far(graph, u, rng)};
    if (kind == 9) {
      move = graph.has(added) ? Move::remove(added, 1) : Move::add(added, 1);
      return is_dyad(added);
    }
    if (!is_dyad(added) || graph.has(added)) return false;
    // The edge that gives way is at one end of the new one, or anywhere.
    const Node loser = kind <= 6 ? u : kind == 7 ? added.v : rng.below(graph.nodes());
    if (graph.degree(loser) == 0) return false;
    const Edge removed{loser, rng.pick(graph.neighbours(loser))};
    if (kind > 4) {
      move = Move::relocate(removed, added, 1);
      return true;
    }
    if (graph.degree(added.v) == 0) return false;
    move = Move::switching(removed, {rng.pick(graph.neighbours(added.v)), added.v});
    return can_switch(graph, move);
  }

  void accept(const Graph&, const Move&) const {}

  // Any node, or the end of a walk from `u` that would close one of the shortest cycles.
  Node near_or_far(const Graph& graph, Node u, Rng& rng) const {
    if (graph.degree(u) == 0 || rng.coin()) return rng.below(graph.nodes());
    for (int steps = 2 + (space.two_mode || rng.below(4) == 0); steps > 0; --steps) {
      u = rng.pick(graph.neighbours(u));
    }
    return u;
  }

  bool is_dyad(Edge edge) const {
    return space.two_mode ? space.mode(edge.u) != space.mode(edge.v) : edge.u != edge.v;
  }

  bool are_alike(Node u, Node v) const {
    return space.mode(u) == space.mode(v) && space.limit[u] == space.limit[v] &&
           (space.fixed.empty() || space.fixed[u] == space.fixed[v]);
  }

  const Space& space;
  double exchanging = 0;  // The share of moves that exchange two nodes.
};

struct Breakout {
  Ratio ratio(const Graph&, const Move&, const Counts& counts) {
    double gain = 0;
    next_missed = missed;
    for (const Count k : counts.touched()) {
      const Count now = std::abs(counts.now()[k] - goal[k]);
      const Count next = std::abs(counts.next()[k] - goal[k]);
      gain += weight[k] * worth[k] * static_cast<double>(now - next);
      next_missed += (next > 0) - (now > 0);
    }
    return {1, gain};
  }

  void accept(const Move&, const Counts&) { missed = next_missed; }

  void reset(Values counts) {
    weight.assign(goal.size(), kFirstWeight);
    missed = 0;
    for (std::size_t k = 0; k < goal.size(); ++k) missed += counts[k] != goal[k];
  }

  void adapt(Values counts) {
    for (std::size_t k = 0; k < goal.size(); ++k) {
      weight[k] = std::max(weight[k] * (counts[k] == goal[k] ? kFall : kRise), kLeastWeight);
    }
    if (std::ranges::max(weight) < kMostWeight) return;
    for (double& one : weight) one /= kMelting;
  }

  Values goal;
  std::vector<double> worth{}, weight{};
  Count missed = 0, next_missed = 0;
};

class WideSearch {
 public:
  WideSearch(const Statistics& statistics, const Space& space, Values goal, const EdgeList& start,
             double effort, Rng& rng, Job& job)
      : statistics_(statistics),
        space_(space),
        start_(start),
        items_(space.nodes + std::ssize(start)),
        steps_(effort * std::min(kLeastSteps + kStepsPerItem * items_, kMostSteps)),
        rng_(rng),
        job_(job),
        walker_(space),
        breakout_{goal} {
    measure_counts();
  }

  // Returns whether it came to the class. Nodes first change places, which keeps the shape.
  bool descend(const EdgeList& from) {
    walker_.start(from, statistics_, true, job_);
    const bool any_labelled = std::ranges::count(labelled_, true) > 0;
    if (!any_labelled) return walk({space_}, steps_);
    // Exchanges get a third of the time at first, and then a tenth.
    const double cost = 1 + items_ / kItemsPerStep;
    return walk({space_, 1}, steps_ / 3 / cost) || walk({space_, 0.1 / cost}, steps_);
  }

  EdgeList edges() const { return walker_.graph.edges(); }

  std::vector<EdgeList> nearest_shapes() {
    std::multimap<double, EdgeList> nearest;
    for (Count left = std::min(kMostShapes, kMostShapedItems / items_ + 1); left > 0; --left) {
      EdgeList shape = random_shape(space_, start_, rng_, job_);
      if (!space_.fixed.empty() && degrees_of(shape, space_.nodes) != space_.fixed) continue;
      const double away = distance(shape);
      if (!nearest.contains(away)) nearest.emplace(away, std::move(shape));
      if (std::ssize(nearest) > kShapedStarts) nearest.erase(std::prev(nearest.end()));
    }
    std::vector<EdgeList> shapes;
    for (auto& entry : nearest) shapes.push_back(std::move(entry.second));
    return shapes;
  }

 private:
  // Finds each count's typical change, and whether it depends on which node is which.
  void measure_counts() {
    walker_.start(start_, statistics_, true, job_);
    Counts& counts = walker_.counts;
    std::vector<double> total(statistics_.size(), 1), times(statistics_.size(), 1);
    labelled_.assign(statistics_.size(), false);
    SearchMoves moves{space_};
    for (int trial = 0; trial < 2 * kTrialMoves; ++trial) {
      moves.exchanging = trial >= kTrialMoves;
      if (!walker_.propose(moves, rng_)) continue;
      statistics_.change(walker_.graph, walker_.move, counts, job_);
      for (const Count k : counts.touched()) {
        const Count change = std::abs(counts.next()[k] - counts.now()[k]);
        if (change == 0) continue;
        total[k] += static_cast<double>(change), ++times[k];
        if (walker_.move.kind == Move::kExchange) labelled_[k] = true;
      }
      counts.drop();
    }
    for (Count k = 0; k < statistics_.size(); ++k) breakout_.worth.push_back(times[k] / total[k]);
  }

  double distance(const EdgeList& edges) const {
    const auto counts = statistics_.count({edges, space_.nodes, job_});
    double sum = 0;
    for (Count k = 0; k < statistics_.size(); ++k) {
      const auto away = static_cast<double>(std::abs(counts[k] - breakout_.goal[k]));
      sum += away * breakout_.worth[k] * (labelled_[k] ? kLabelledWorth : 1);
    }
    return sum;
  }

  bool walk(SearchMoves moves, double steps) {
    breakout_.reset(walker_.counts.now());
    const Count round = items_ / 2 + 20;
    for (Count step = 1; step <= steps && breakout_.missed > 0; ++step) {
      walker_.step(moves, statistics_, breakout_, rng_, job_);
      const auto [u, v] = walker_.move.added[0];
      steps -= (walker_.graph.degree(u) + walker_.graph.degree(v)) / kEdgesPerStep;
      if (step % round == 0) breakout_.adapt(walker_.counts.now());
    }
    return breakout_.missed == 0;
  }

  const Statistics& statistics_;
  const Space& space_;
  const EdgeList& start_;
  const Count items_;
  const double steps_;
  Rng& rng_;
  Job& job_;
  Walker walker_;
  Breakout breakout_;
  std::vector<bool> labelled_;
};

}  // namespace

std::optional<Found> search_widely(const Statistics& statistics, const Space& space, Values goal,
                                   const EdgeList& start, bool shapes, double effort, Rng& rng,
                                   Job& job) {
  // Shapes know nothing of a mask.
  if (space.dyads() == 0 || !space.mask.allows_all() || !space.least.empty()) return {};
  WideSearch search(statistics, space, goal, start, effort, rng, job);
  if (space.fixed.empty() && search.descend(even_network(space, std::ssize(start), rng, job))) {
    return Found{search.edges(), false};
  }
  if (search.descend(start)) return Found{search.edges(), false};
  if (!shapes) return {};
  for (const EdgeList& shape : search.nearest_shapes()) {
    if (search.descend(shape)) return Found{search.edges(), true};
  }
  return {};
}

}  // namespace ccm
