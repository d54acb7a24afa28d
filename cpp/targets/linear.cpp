// An ERGM's weight, exp(coef . counts), and its ratio of class sizes, which is none.
#include "ratios/class_ratio.hpp"
#include "targets/target.hpp"

namespace ccm {
namespace {

class Linear final : public Target {
 public:
  Linear(const Spec& spec, const Space&) : Target(spec), coef_(spec.real_array("coef")) {}

  double reset(Values counts) override {
    return std::inner_product(coef_.begin(), coef_.end(), counts.begin() + offset, 0.0);
  }

  double log_ratio(const Counts& counts) override {
    double sum = 0;
    for (const Count k : counts.touched()) {
      if (covers(k)) sum += coef_[k - offset] * (counts.next()[k] - counts.now()[k]);
    }
    return sum;
  }

  void accept(const Counts&) override {}

 private:
  std::span<const double> coef_;
};

// Only keeps the number of edges from leaving its limits.
class EdgeLimits final : public ClassRatio {
 public:
  EdgeLimits(const Spec& spec, const Space&)
      : least_(spec.integer("least")), most_(spec.integer("most")) {}

  Ratio ratio(const Graph& graph, const Move& move, const Counts&) override {
    const bool leaves = (move.kind == Move::kAdd && graph.size() >= most_) ||
                        (move.kind == Move::kRemove && graph.size() <= least_);
    return {leaves ? 0.0 : 1.0, 0};
  }

 private:
  Count least_, most_;
};

const bool linear_target =
    Registry<Target>::add<Linear>("linear") && Registry<ClassRatio>::add<EdgeLimits>("edge_limits");

}  // namespace
}  // namespace ccm
