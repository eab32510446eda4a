function [identifier, message] = error_of(call)
  % The error that a call raises, or 'none'.
  identifier = 'none';
  message = '';
  try
    call();
  catch failure
    identifier = failure.identifier;
    message = failure.message;
  end
end
