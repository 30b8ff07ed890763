\ File written by HiGHS .lp file handler
max
 obj: +1 c0 -1 c1 -2 c2 -0.25 c3 +1 c4 + [ -0.5 c1 * c1 -1 c1 * c5  ]/2  -7.5
st
 r0: +1 c1 >= -10
 r1lo: +1 c2 +1 c3 >= +1
 r1up: +1 c2 +1 c3 <= +4
 r2lo: +1 c4 -1 c5 >= -3
 r2up: +1 c4 -1 c5 <= +6
 r3: +1 c0 +1 c5 <= +9
bounds
 -inf <= c0 <= 3
 -inf <= c1 <= -1
 c2 free
 -2 <= c3 <= 5
 c5 = 2
 c6 <= 5
end
