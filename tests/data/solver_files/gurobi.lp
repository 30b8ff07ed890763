\ Model sample
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 x[0,1] - 0.1 y + z + 7 Constant + [ - 3 x[0,1] ^2 + 5 x[0,1] * y
   - 2 y * z + z ^2 ] / 2 
Subject To
 cap: x[0,1] + 2 y <= 10
 low: y - z >= -3
 tie: x[0,1] + z + w = 1
 band: x[0,1] - y + Rgband = 6
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 -1 <= x[0,1] <= 4
 y free
 -infinity <= z <= -0.5
 w = 2
 Rgband <= 8
 Constant = 1
End
