\ COBRApy exports each reaction as two columns, whose difference is its flux.
Maximize
 obj: + GROW - GROW_reverse_5a1c0
Subject To
 a: - EX_a + EX_a_reverse_0be96 - GROW + GROW_reverse_5a1c0 = 0
 net: EX_a - EX_a_reverse_0be96 >= -10
Bounds
 0 <= EX_a <= 1000
 0 <= EX_a_reverse_0be96 <= 10
 GROW_reverse_5a1c0 = 0
End
