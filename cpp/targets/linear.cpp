// An ERGM's weight, exp(coef . counts).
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

const bool linear_target = Registry<Target>::add<Linear>("linear");

}  // namespace
}  // namespace ccm
