"""From a message to a figure of two codes. Writes two_codes.svg."""

import treecode

text = b"A tree code speaks one symbol at a time, and what it says later sets the earlier record straight."
code = treecode.Code("chaos", len(text))
word = code.encode(text).corrupt(rate=0.1, pattern="head", seed=1)
print("received:", word.z[:12], "...")

answer = treecode.decode(word, decoder="l1")
print("decoded: ", bytes(answer.message[: answer.trusted_prefix]).decode())

rows = treecode.compare(family=["sunflower", "chaos"], n=128, rate="0.1:0.05:0.35", decoder="l1", trials=40)
print(rows)
rows.figure().save("two_codes.svg")
