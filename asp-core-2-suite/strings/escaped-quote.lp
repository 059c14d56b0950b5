% An escaped quote does not end the string.
said("\"no\" twice"). said("").

%% answer: said("\"no\" twice") said("")
