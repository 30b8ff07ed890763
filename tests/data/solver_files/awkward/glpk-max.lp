\* Problem: Unknown *\

Maximize
 obj: + NY~LA - gen - 2 end - 0.25 x(1,2) + x_5 + 0 unused
\* constant term = -7.5 *\

Subject To
 st: + gen >= -10
 a~b: + x(1,2) + end - ~r_2 = 1
 c(1): - f + x_5 - ~r_3 = -3
 cap: + f + NY~LA <= 9

Bounds
 0 <= ~r_2 <= 3
 0 <= ~r_3 <= 9
 -Inf <= NY~LA <= 3
 -Inf <= gen <= -1
 end free
 -2 <= x(1,2) <= 5
 f = 2
 0 <= unused <= 5

End
