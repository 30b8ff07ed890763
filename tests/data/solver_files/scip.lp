\ SCIP STATISTICS
\   Problem name     : sample
\   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
\   Constraints      : 6
Maximize
 Obj: +3 x -0.1 y +1 z +1 quadobjvar +7
Subject to
 quadobj: -1 quadobjvar + [ -1.5 x^2 +0.5 z^2 +2.5 x * y -1 y * z ] >= +0
 cap: +1 x +2 y <= +10
 low: +1 y -1 z >= -3
 tie: +1 x +1 z +1 w = +1
 bandlo: +1 x -1 y >= -2
 bandup: +1 x -1 y <= +6
Bounds
 -1 <= x <= 4
 y free
 -inf <= z <= -0.5
 quadobjvar free
 2 <= w <= 2
End
