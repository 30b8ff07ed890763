\ENCODING=ISO-8859-1
\Problem name: 

Minimize
 obj1: - NYmLA#0 + gen#1 + 2 _end#2 + 0.25 x(1,2)#3 - _2x#4 + 0 unused#6 + 7.5
Subject To
 st#0:   gen#1 >= -10
 amb#1:  _end#2 + x(1,2)#3 - Rgamb#1  = 1
 c(1)#2: _2x#4 - f#5 - Rgc(1)#2  = -3
 cap#3:  NYmLA#0 + f#5 <= 9
Bounds
 -Inf <= NYmLA#0 <= 3
 -Inf <= gen#1 <= -1
      _end#2 Free
-2 <= x(1,2)#3 <= 5
      f#5 = 2
 0 <= unused#6 <= 5
 0 <= Rgamb#1 <= 3
 0 <= Rgc(1)#2 <= 9
End
