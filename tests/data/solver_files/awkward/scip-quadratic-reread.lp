\ SCIP STATISTICS
\   Problem name     : _MPS_
\   Variables        : 10 (0 binary, 0 integer, 0 implicit integer, 10 continuous)
\   Constraints      : 5
Maximize
 Obj: +1 NY-LA -1 gen -2 end -0.25 x[1,2] +1 2x +1 qmatrixvar -7.5
Subject to
 st: +1 gen >= -10
 a-b: +1 end +1 x[1,2] +1 Rga-b = +4
 c[1]: +1 2x -1 f +1 Rgc[1] = +6
 cap: +1 NY-LA +1 f <= +9
 qmatrix: -1 qmatrixvar + [ -0.25 gen^2 -0.5 gen * f ] >= +0
Bounds
 -inf <= NY-LA <= 3
 -inf <= gen <= -1
 end free
 -2 <= x[1,2] <= 5
 2 <= f <= 2
 0 <= unused <= 5
 0 <= Rga-b <= 3
 0 <= Rgc[1] <= 9
 qmatrixvar free
End
