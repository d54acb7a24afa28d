// A log-density on one count that is linear in pieces. Given a count, the callback returns its
// piece: the first count, the one after the last, the value at the first, and the slope.
#include <array>
#include <map>

#include "targets/target.hpp"

namespace ccm {
namespace {

class Piecewise final : public WholeTarget {
 public:
  Piecewise(const Spec& spec, const Space&) : WholeTarget(spec), find_(spec.callback) {}

 private:
  struct Piece {
    double first = 0, end = 0, value = 0, slope = 0;
    bool holds(Count count) const { return first <= count && count < end; }
  };

  double log_density(Values counts) override {
    const Count count = counts[offset];
    if (!last_.holds(count)) last_ = piece_of(count);
    return last_.value + last_.slope * (count - last_.first);
  }

  Piece piece_of(Count count) {
    const auto found = by_end_.upper_bound(count);
    if (found != by_end_.end() && found->second.holds(count)) return found->second;
    std::array<double, 4> given;
    find_({&count, 1}, given);
    return by_end_[static_cast<Count>(given[1])] = {given[0], given[1], given[2], given[3]};
  }

  const Spec::Callback& find_;
  std::map<Count, Piece> by_end_;
  Piece last_;
};

const bool piecewise_target = Registry<Target>::add<Piecewise>("piecewise");

}  // namespace
}  // namespace ccm
