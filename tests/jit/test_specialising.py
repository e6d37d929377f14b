from llvmlite import binding

from cebench.jit.specialising import _loosened, _with_plain_pow

CODE = """
declare double @llvm.pow.f64(double, double)

define linkonce_odr double @"cube(x)"(double %x) local_unnamed_addr #0 {
  %y = call double @llvm.pow.f64(double %x, double 3.0)
  ret double %y
}

attributes #0 = { noinline }
"""


def test_every_function_is_marked_for_inlining_and_pow_stays_a_call():
    module = binding.parse_assembly(_with_plain_pow(_loosened(CODE)))
    module.verify()
    marks = {function.name: set(b" ".join(function.attributes).split()) for function in module.functions}
    assert marks == {"cube(x)": {b"alwaysinline", b"nounwind"}, "pow": {b"nobuiltin"}}
