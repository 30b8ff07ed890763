\ Model my model
\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  - NY-LA + gen + 2 end + 0.25 x[1,2] - 2x + 0 unused + 7.5 Constant
Subject To
 cap: NY-LA + f <= 9
Lazy Constraints
 st: gen >= -10
Lazy Constraints 2
 a-b: end + x[1,2] + Rga-b = 4
Lazy Constraints 3
 c[1]: 2x - f + Rgc[1] = 6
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
