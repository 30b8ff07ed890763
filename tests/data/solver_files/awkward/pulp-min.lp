\* model *\
Minimize
OBJ: - 2x - NY_LA + 2 end + gen + 0.25 x_1,2_
Subject To
a_b_lo: end + x_1,2_ >= 1
a_b_up: end + x_1,2_ <= 4
c_1__lo: 2x - f >= -3
c_1__up: 2x - f <= 6
cap_up: NY_LA + f <= 9
st_lo: gen >= -10
Bounds
 -inf <= NY_LA <= 3
 end free
 f = 2
 -inf <= gen <= -1
 -2 <= x_1,2_ <= 5
End
