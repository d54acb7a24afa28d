#include "core/spec.hpp"

#include <mutex>

namespace ccm {
namespace {

// Threads build their own parts from one Spec, and each notes the keys that it reads.
std::mutex reading;

}  // namespace

template <class Number>
std::span<const Number> Spec::find(const Table<Number>& table, const std::string& name) const {
  const auto found = table.find(name);
  if (found == table.end()) {
    const std::string numbers = std::is_integral_v<Number> ? "whole numbers" : "real numbers";
    throw std::invalid_argument("the engine's " + kind + " needs the " + numbers + " '" + name +
                                "'");
  }
  const std::lock_guard lock(reading);
  read_.insert(name);
  return found->second;
}

template <class Number>
Number Spec::single(std::span<const Number> values, const std::string& name) const {
  if (values.size() != 1) {
    throw std::invalid_argument("the engine's " + kind + " needs one number for '" + name + "'");
  }
  return values[0];
}

Values Spec::array(const std::string& name) const { return find(integers, name); }
Count Spec::integer(const std::string& name) const { return single(array(name), name); }
std::span<const double> Spec::real_array(const std::string& name) const {
  return find(reals, name);
}
double Spec::real(const std::string& name) const { return single(real_array(name), name); }

void Spec::check_all_read() const {
  const std::lock_guard lock(reading);
  const auto check = [&](const auto& table) {
    for (const auto& [name, values] : table) {
      if (read_.contains(name)) continue;
      throw std::invalid_argument("the engine's " + kind + " has no use for '" + name + "'");
    }
  };
  check(integers);
  check(reals);
}

}  // namespace ccm
