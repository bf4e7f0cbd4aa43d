#include <iostream>
#include <sep/runtime/interpreter.hpp>

int main() {
  sep::runtime::Interpreter model;
  model.load("param B = 9; minimize x1^2 + 2*x2^2; subject to total: sum(x) = B");
  std::cout << "x1 = " << model.solve().value("x1").value_or(0) << '\n';
  model.set_parameter("B", 12);
  std::cout << "price = " << model.solve().price("total").value_or(0) << '\n';
}
