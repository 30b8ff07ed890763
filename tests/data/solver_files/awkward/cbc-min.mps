NAME          BLANK   
ROWS
 N  OBJROW
 G  st
 E  a-b
 E  c[1]
 L  cap
COLUMNS
    NY-LA     OBJROW     -1.           cap       1.          
    gen       OBJROW    1.             st        1.          
    end       OBJROW    2.             a-b       1.          
    x[1,2]    OBJROW    0.25           a-b       1.          
    2x        OBJROW     -1.           c[1]      1.          
    f         c[1]       -1.           cap       1.          
    Rga-b     a-b       1.          
    Rgc[1]    c[1]      1.          
RHS
    RHS       OBJROW     -7.5          st         -10.       
    RHS       a-b       4.             c[1]      6.          
    RHS       cap       9.          
BOUNDS
 MI BOUND     NY-LA           -1e+30
 UP BOUND     NY-LA     3.          
 MI BOUND     gen             -1e+30
 UP BOUND     gen        -1.        
 FR BOUND     end              1e+30
 LO BOUND     x[1,2]     -2.        
 UP BOUND     x[1,2]    5.          
 FX BOUND     f         2.          
 UP BOUND     Rga-b     3.          
 UP BOUND     Rgc[1]    9.          
ENDATA
