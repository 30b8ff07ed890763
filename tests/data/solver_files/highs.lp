\ File written by HiGHS .lp file handler
max
 obj: +3 x -0.10000000000000001 y +1 z + [ -3 x * x +5 x * y -2 y * z +1 z * z  ]/2  +7
st
 cap: +1 x +2 y <= +10
 low: +1 y -1 z >= -3
 tie: +1 x +1 z +1 w = +1
 bandlo: +1 x -1 y >= -2
 bandup: +1 x -1 y <= +6
bounds
 -1 <= x <= 4
 y free
 -inf <= z <= -0.5
 w = 2
end
