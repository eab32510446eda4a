classdef AdessShaper
  %ADESSSHAPER Turns blocks of bits into blocks of amplitudes, and back.
  %   shaper = AdessShaper(FILE) loads a blob from 'adess build'. AdessShaper(BYTES) takes it as uint8.
  %
  %   amplitudes = shaper.encode(bits)                        a block in each row
  %   bits = shaper.decode(amplitudes)                        an invalid block is an error
  %   [bits, valid, reasons] = shaper.tryDecode(amplitudes)   an invalid block gives zeros
  %   other = shaper.mode('n', 90, 'bits', 140)               another mode of an adaptive blob
  %
  %   Build the gateway once, in this folder:  mex -I../include adess_mex.c

  properties (SetAccess = private)
    n           % amplitudes in a block
    bits        % bits in a block
    maxLevel    % the threshold: the most that a block's weights add up to
    amplitudes  % those that a block may hold
    profile     % 'table', 'column', 'window' or 'rounded'
    order       % 'lexicographic' or 'optimum'
    adaptive    % whether mode() serves every shorter length and lower threshold
  end

  properties (Access = private)
    blob
    selection  % [n, maxLevel, bits], or [] for the blob's own mode
  end

  methods
    function shaper = AdessShaper(source)
      if exist('adess_mex') ~= 3 %#ok<EXIST>
        error('adess:gateway', 'the gateway is not built; in %s, run: mex -I../include adess_mex.c', ...
              fileparts(which('AdessShaper')));
      end
      if nargin < 1
        error('adess:input', 'give the name of a blob, or its bytes');
      end
      if ischar(source) || isa(source, 'string')
        source = readBlob(char(source));
      end
      shaper.blob = source;
      shaper = select(shaper, []);
    end

    function shaper = mode(shaper, varargin)
      %MODE The shaper that 'adess build' gives for 'n', 'bits' and 'maxLevel', on the same blob.
      %   n defaults to this shaper's, and so does maxLevel unless bits is given.
      if isempty(varargin)
        return
      end
      wanted = [shaper.n, NaN, NaN];
      for at = 1:2:numel(varargin)
        place = [];
        if at < numel(varargin) && (ischar(varargin{at}) || isa(varargin{at}, 'string'))
          place = find(strcmpi(varargin{at}, {'n', 'maxLevel', 'bits'}));
        end
        if ~isscalar(place)
          error('adess:input', 'mode takes the names ''n'', ''bits'' and ''maxLevel'', each with a value');
        end
        value = varargin{at + 1};
        if ~isnumeric(value) || ~isreal(value) || ~isscalar(value) || isnan(value)
          error('adess:input', '%s must be one number', char(varargin{at}));
        end
        wanted(place) = double(full(value));
      end
      if all(isnan(wanted(2:3)))
        wanted(2) = shaper.maxLevel;
      end
      shaper = select(shaper, wanted);
    end

    function amplitudes = encode(shaper, bits)
      %ENCODE Shapes rows of 0s and 1s, the most significant first, into rows of amplitudes.
      amplitudes = adess_mex('encode', shaper.blob, shaper.selection, asDoubles(bits, 'bits'));
    end

    function [bits, valid, reasons] = tryDecode(shaper, amplitudes)
      %TRYDECODE The bits of each row, and whether it is valid. The bits of an invalid one are 0.
      %   Its reason is 'symbol', 'level', 'rounding' or 'index'. That of a valid one is ''.
      amplitudes = asDoubles(amplitudes, 'amplitudes');
      [bits, verdicts] = adess_mex('decode', shaper.blob, shaper.selection, amplitudes);
      valid = verdicts == 0;
      names = {''; 'symbol'; 'level'; 'rounding'; 'index'};
      reasons = names(verdicts + 1);
    end

    function bits = decode(shaper, amplitudes)
      %DECODE The bits of each row. One that encode cannot produce is an error.
      [bits, valid, reasons] = tryDecode(shaper, amplitudes);
      row = find(~valid, 1);
      if ~isempty(row)
        causes = struct('symbol', 'it holds a value that is never sent; drop the signs of signed symbols', ...
                        'level', 'it weighs more than the threshold', ...
                        'rounding', 'the rounded trellis leaves it out', ...
                        'index', 'its index needs more bits than a block has');
        error('adess:invalid', 'row %d is invalid: %s', row, causes.(reasons{row}));
      end
    end

    function disp(shaper)
      fprintf('  AdessShaper: %s profile, %s order, max level %d, %d bits in %d amplitudes of %s\n', ...
              shaper.profile, shaper.order, shaper.maxLevel, shaper.bits, shaper.n, mat2str(shaper.amplitudes));
    end
  end

  methods (Access = private)
    function shaper = select(shaper, wanted)
      info = adess_mex('select', shaper.blob, wanted);
      for name = fieldnames(info)'
        shaper.(name{1}) = info.(name{1});
      end
      if ~isempty(wanted)
        shaper.selection = [info.n, info.maxLevel, info.bits];
      end
    end
  end
end

function bytes = readBlob(name)
  % A file that does not start as a blob is not read to its end.
  [file, cause] = fopen(name, 'r');
  if file < 0
    error('adess:blob', 'cannot open %s: %s', name, cause);
  end
  closer = onCleanup(@() fclose(file));
  bytes = fread(file, 4, '*uint8');
  if ~isequal(bytes, uint8('ADES')')
    error('adess:blob', '%s is not a blob from ''adess build''', name);
  end
  bytes = [bytes; fread(file, Inf, '*uint8')];
end

function values = asDoubles(values, name)
  if ~(isnumeric(values) || islogical(values)) || ~isreal(values) || ~ismatrix(values)
    error('adess:input', '%s must be a real matrix, got a %s of size %s', name, class(values), ...
          mat2str(size(values)));
  end
  values = double(full(values));
end
