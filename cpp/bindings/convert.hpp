// Between NumPy arrays, Python objects and the engine's plain data.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "samplers/draw.hpp"

namespace ccm::bindings {

namespace py = pybind11;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

template <class Number>
std::span<const Number> view(const Array<Number>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

inline Values row(const Array<Count>& matrix, Count i) {
  return view(matrix).subspan(i * matrix.shape(1), matrix.shape(1));
}

template <class Range>
auto to_array(const Range& items) {
  return Array<std::ranges::range_value_t<Range>>(std::ssize(items), items.data());
}

Spec to_spec(py::handle spec);
Model to_model(py::handle model);
Seed to_seed(py::handle seed);
EdgeList to_edges(const Array<Node>& edges);

// The draws as a dictionary of arrays, with their edges in one, as narrow as the nodes allow.
py::dict to_batch(std::vector<Draw>& draws, Node nodes, py::handle run);

// Runs the work without the interpreter's lock. `run` has `workers`, and `advance(units)` to hear
// of progress. Ctrl-C stops it.
void without_gil(py::handle run, const std::function<void(Job&)>& work);

void bind_mechanisms(py::module_& module);

}  // namespace ccm::bindings
