from cebench.jit.rng import bits, new_rng


def test_the_generator_is_splitmix64():
    rng = new_rng(1234567)
    assert [bits(rng) for _ in range(3)] == [6457827717110365317, 3203168211198807973, 9817491932198370423]
