// Descriptions of a model's parts as plain data, and the registry that builds parts from them.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

#include "core/space.hpp"

namespace ccm {

struct Spec {
  // Code from outside the engine: reads integers, and fills an output of known length.
  using Callback = std::function<void(Values, std::span<double>)>;

  std::string kind;
  std::map<std::string, std::vector<Count>> integers;
  std::map<std::string, std::vector<double>> reals;
  Callback callback;

  // A part may keep these views: its Spec outlives it. An absent array is empty.
  Values array(const std::string& name) const {
    const auto found = integers.find(name);
    return found == integers.end() ? Values{} : found->second;
  }
  std::span<const double> real_array(const std::string& name) const { return reals.at(name); }
  Count integer(const std::string& name) const { return integers.at(name).at(0); }
  bool flag(const std::string& name) const { return integers.contains(name) && integer(name); }
  double real(const std::string& name) const { return reals.at(name).at(0); }
};

template <class Base>
class Registry {
 public:
  template <class Part>
  static bool add(const std::string& kind) {
    factories()[kind] = [](const Spec& spec, const Space& space) -> std::unique_ptr<Base> {
      return std::make_unique<Part>(spec, space);
    };
    return true;
  }

  static std::unique_ptr<Base> make(const Spec& spec, const Space& space) {
    const auto found = factories().find(spec.kind);
    if (found == factories().end()) throw std::logic_error("no engine part named " + spec.kind);
    return found->second(spec, space);
  }

 private:
  static auto& factories() {
    static std::map<std::string, std::unique_ptr<Base> (*)(const Spec&, const Space&)> table;
    return table;
  }
};

// Everything that a sampler needs to know. Threads share it, and build their own parts from it.
struct Model {
  Space space;
  std::vector<Spec> statistics;  // These define the classes.
  std::vector<Spec> recorded;    // These are only counted on each finished network.
  std::vector<Spec> targets;
  Spec filler;
};

}  // namespace ccm
