% In its own definition, a constant's name stands for itself.
#const speed = speed.
#const pace = speed.
#const box = f(box).
p(speed, pace, box).

%% answer: p(speed,speed,f(f(box)))
