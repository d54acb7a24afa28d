// The sum over edges of a `power` of the difference between their ends' `value`s (Morris, Handcock
// and Hunter 2008). Each edge's amount is rounded to a whole number of 1 / `scale`.
#include <cmath>

#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class AbsDiff final : public DyadSum<AbsDiff> {
 public:
  AbsDiff(const Spec& spec, const Space&)
      : DyadSum(spec),
        value_(spec.real_array("value")),
        power_(spec.real("power")),
        scale_(spec.real("scale")) {}

  void weigh(Node u, Node v, auto add) const {
    const double gap = std::abs(value_[u] - value_[v]);
    add(0, static_cast<Count>((power_ == 1 ? gap : std::pow(gap, power_)) * scale_ + 0.5));
  }

 private:
  std::span<const double> value_;
  double power_, scale_;
};

const bool absdiff_statistic = Registry<Statistic>::add<AbsDiff>("absdiff");

}  // namespace
}  // namespace ccm
