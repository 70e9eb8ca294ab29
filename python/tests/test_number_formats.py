"""Words in floating point, against numpy and ml_dtypes."""

import ml_dtypes
import numpy as np
import pytest
import treecode

TYPES = {"f32": np.float32, "f16": np.float16, "bf16": ml_dtypes.bfloat16}


@pytest.mark.parametrize("name", TYPES)
@pytest.mark.parametrize("scale", [1, 1e-6])
def test_a_word_has_the_roundings_of_its_type(name, scale):
    code = treecode.Code("harmonic", 200)
    message = scale * np.random.default_rng(0).normal(size=200)
    exact = np.asarray(code.encode(message, real=True, bits=120).a, complex)
    sent = np.asarray(code.encode(message, real=True, number_format=name).a, complex)
    for part in (np.real, np.imag):
        assert np.array_equal(part(sent), part(exact).astype(TYPES[name]).astype(float))


@pytest.mark.parametrize("name", TYPES)
def test_an_array_of_the_type_is_recognised(name):
    code = treecode.Code("iid-gaussian", 64)
    word = code.encode(alphabet=2)
    a = np.asarray(word.a, complex).real.astype(TYPES[name])
    received = treecode.Word(code, word.z, a)
    assert any("single precision" in note or "half precision" in note for note in received.notes)
    answer = treecode.decode(received, decoder="l1")
    assert list(answer.message[:32]) == list(word.z[:32]) and not len(answer.a_errors)
