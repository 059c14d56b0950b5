% Scripts are not run.
#script (python)
def main(control): pass
#end.

%% error: 2
