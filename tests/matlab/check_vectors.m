function count = check_vectors(blob, vectors)
  % Passes a file of golden vectors through AdessShaper, and returns the number of cases that passed.
  whole = AdessShaper(blob);
  file = jsondecode(fileread(vectors));
  own = file.shaper;
  assert({whole.n, whole.bits, whole.maxLevel, whole.amplitudes, whole.order}, ...
         {own.n, own.bits, own.max_level, own.amplitudes', own.order});
  cases = file.cases;
  if isstruct(cases)
    cases = num2cell(cases);
  end
  count = 0;
  for at = 1:numel(cases)
    one = cases{at};
    shaper = whole;
    if isfield(one, 'mode')
      shaper = whole.mode('n', one.mode.n, 'maxLevel', one.mode.max_level, 'bits', one.mode.bits);
    end
    amplitudes = one.amplitudes(:)';
    if strcmp(one.result, 'valid')
      digits = reshape(dec2bin(hex2dec(one.index(:)), 4)', 1, []) - '0';
      padded = [zeros(1, shaper.bits), digits];
      bits = padded(end - shaper.bits + 1:end);
      assert(shaper.encode(bits), amplitudes);
      assert(shaper.decode(amplitudes), bits);
    elseif strcmp(one.reason, 'length')
      assert(error_of(@() shaper.decode(amplitudes)), 'adess:length');
    else
      [bits, valid, reasons] = shaper.tryDecode(amplitudes);
      assert({bits, valid, reasons}, {zeros(1, shaper.bits), false, {one.reason}});
      assert(error_of(@() shaper.decode(amplitudes)), 'adess:invalid');
    end
    count = count + 1;
  end
end
