* Problem:
* Class:      LP
* Rows:       4
* Columns:    7
* Non-zeros:  7
* Format:     Free MPS
*
NAME
ROWS
 N R0000000
 G st
 E a-b
 E c[1]
 L cap
COLUMNS
 NY-LA R0000000 -1 cap 1
 gen R0000000 1 st 1
 end R0000000 2 a-b 1
 x[1,2] R0000000 0.25 a-b 1
 2x R0000000 -1 c[1] 1
 f cap 1 c[1] -1
 unused st 0 $ empty column
RHS
 RHS1 R0000000 7.5 st -10
 RHS1 a-b 1 c[1] -3
 RHS1 cap 9
RANGES
 RNG1 a-b 3 c[1] 9
BOUNDS
 MI BND1 NY-LA
 UP BND1 NY-LA 3
 MI BND1 gen
 UP BND1 gen -1
 FR BND1 end
 LO BND1 x[1,2] -2
 UP BND1 x[1,2] 5
 FX BND1 f 2
 UP BND1 unused 5
ENDATA
