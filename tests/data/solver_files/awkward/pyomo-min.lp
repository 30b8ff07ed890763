\* Source Pyomo model name=unknown *\

min 
o:
+7.5 ONE_VAR_CONSTANT
-1 NY_LA
+1 gen
+2 end
+0.25 _x(1_2)_
-1 2x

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
+1 2x
-1 f
>= -3

r_u__rc(1)__:
+1 2x
-1 f
<= 6

c_u_rcap_:
+1 NY_LA
+1 f
<= 9

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   -inf <= NY_LA <= 3
   -inf <= gen <= -1
   -inf <= end <= +inf
   -2 <= _x(1_2)_ <= 5
   0 <= 2x <= +inf
   2 <= f <= 2
end
