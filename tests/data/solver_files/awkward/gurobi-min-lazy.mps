NAME my model
ROWS
 N  OBJ
 L  cap     
LAZYCONS
 G  st      
LAZYCONS 2
 E  a-b     
LAZYCONS 3
 E  c[1]    
COLUMNS
    NY-LA     OBJ       -1
    NY-LA     cap       1
    gen       OBJ       1
    gen       st        1
    end       OBJ       2
    end       a-b       1
    x[1,2]    OBJ       0.25
    x[1,2]    a-b       1
    2x        OBJ       -1
    2x        c[1]      1
    f         c[1]      -1
    f         cap       1
    unused    OBJ       0
    Rga-b     a-b       1
    Rgc[1]    c[1]      1
RHS
    RHS1      OBJ       -7.5
    RHS1      st        -10
    RHS1      a-b       4
    RHS1      c[1]      6
    RHS1      cap       9
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 MI BND1      NY-LA   
 UP BND1      NY-LA     3
 MI BND1      gen     
 UP BND1      gen       -1
 FR BND1      end     
 LO BND1      x[1,2]    -2
 UP BND1      x[1,2]    5
 FX BND1      f         2
 UP BND1      unused    5
 UP BND1      Rga-b     3
 UP BND1      Rgc[1]    9
ENDATA
