\* Source Pyomo model name=sample *\

max 
o:
+7 ONE_VAR_CONSTANT
+3 x
-0.1 y
+1 z
+ [
-3.0 x ^ 2
+5.0 x * y
-2 y * z
+1.0 z ^ 2
] / 2

s.t.

c_u_cap_:
+1 x
+2 y
<= 10

c_l_low_:
+1 y
-1 z
>= -3

c_e_tie_:
+1 x
+1 z
+1 w
= 1

r_l_band_:
+1 x
-1 y
>= -2

r_u_band_:
+1 x
-1 y
<= 6

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   -1 <= x <= 4
   -inf <= y <= +inf
   -inf <= z <= -0.5
   2 <= w <= 2
end
