\ SCIP STATISTICS
\   Problem name     : model
\   Variables        : 8 (0 binary, 0 integer, 0 implicit integer, 8 continuous)
\   Constraints      : 5
Maximize
 Obj: +1 x8
Subject to
 st: +1 gen >= -10
 a-b_lhs: +1 end +1 x[1,2] >= +1
 a-b_rhs: +1 end +1 x[1,2] <= +4
 c[1]_lhs: +1 2x -1 f >= -3
 c[1]_rhs: +1 2x -1 f <= +6
 cap: +1 NY-LA +1 f <= +9
 c5: +1 x8 -1 NY-LA +2 end +0.25 x[1,2] -1 2x +1 gen + [ +0.25 gen * gen +0.5 gen * f ] <= -7.5
Bounds
 -inf <= NY-LA <= 3
 -inf <= gen <= -1
 end free
 -2 <= x[1,2] <= 5
 2 <= f <= 2
 0 <= unused <= 5
 x8 free
End
