\ SCIP STATISTICS
\   Problem name     : sample
\   Variables        : 4 (0 binary, 0 integer, 0 implicit integer, 4 continuous)
\   Constraints      : 4
Maximize
 Obj: +3 x -0.1 y +1 z +7
Subject to
 cap: +1 x +2 y <= +10
 low: +1 y -1 z >= -3
 tie: +1 x +1 z +1 w = +1
 band_lhs: +1 x -1 y >= -2
 band_rhs: +1 x -1 y <= +6
Bounds
 -1 <= x <= 4
 y free
 -inf <= z <= -0.5
 2 <= w <= 2
End
