\* Source Pyomo model name=unknown *\

max 
o:
-7.5 ONE_VAR_CONSTANT
-1 gen
+1 NY_LA
-2 end
-0.25 _x(1_2)_
+1 2x
+ [
-0.5 gen ^ 2
-1.0 gen * f
] / 2

s.t.

c_l_rst_:
+1 gen
>= -10

r_l_ra_b_:
+1 end
+1 _x(1_2)_
>= 1

r_u_ra_b_:
+1 end
+1 _x(1_2)_
<= 4

r_l__rc(1)__:
-1 f
+1 2x
>= -3

r_u__rc(1)__:
-1 f
+1 2x
<= 6

c_u_rcap_:
+1 f
+1 NY_LA
<= 9

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   -inf <= gen <= -1
   2 <= f <= 2
   -inf <= NY_LA <= 3
   -inf <= end <= +inf
   -2 <= _x(1_2)_ <= 5
   0 <= 2x <= +inf
end
