\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  NY-LA - gen - 2 end - 0.25 x[1,2] + 2x + 0 unused - 7.5 Constant + [
   - 0.5 gen ^2 - gen * f ] / 2 
Subject To
 st: gen >= -10
 a-b: end + x[1,2] + Rga-b = 4
 c[1]: 2x - f + Rgc[1] = 6
 cap: NY-LA + f <= 9
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 -infinity <= NY-LA <= 3
 -infinity <= gen <= -1
 end free
 -2 <= x[1,2] <= 5
 f = 2
 unused <= 5
 Rga-b <= 3
 Rgc[1] <= 9
 Constant = 1
End
