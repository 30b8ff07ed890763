\Problem name: 

Minimize
obj: - x0 + x1 + 2 x2 + 0.25000 x3 - x4
Subject To
cons0:  x1 >= -10
cons1:  x2 + x3 + x7 = 4
cons2:  x4 - x5 + x8 = 6
cons3:  x0 + x5 <= 9
Bounds
x0 <= 3
 x0 Free
x1 <= -1
 x1 Free
 x2 Free
 -2 <= x3 <= 5
 2 <= x5 <= 2
 0 <= x6 <= 5
 0 <= x7 <= 3
 0 <= x8 <= 9
End
