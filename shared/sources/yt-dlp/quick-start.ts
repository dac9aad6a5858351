import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Python that runs before yt-dlp. To find the extractor for a link, yt-dlp compiles some 2,000 regular expressions,
 * which takes longer than all else that it does. So the compiled forms are kept from one run to the next. It also
 * makes many objects that live to its end, which the garbage collector would go through again and again.
 */
export const quickStart = `
import _sre, atexit, gc, marshal, re

gc.set_threshold(200_000)
atexit.register(gc.freeze)

def keep_patterns(path):
    compiler = getattr(re, '_compiler', None) or re.sre_compile
    translate, assemble = compiler.compile, _sre.compile
    try:
        with open(path, 'rb') as file:
            stored = marshal.loads(file.read())
    except (OSError, EOFError, ValueError, TypeError):
        stored = {}
    used, translated = {}, {}

    def noting(pattern, flags, code, *rest):
        translated[pattern] = (pattern, int(flags), list(map(int, code)), *rest)
        return assemble(pattern, flags, code, *rest)

    def recalling(pattern, flags=0):
        # What a long run compiles for each page is of no use to the next.
        if type(pattern) is not str or len(used) > 5000:
            return translate(pattern, flags)
        key = (pattern, int(flags))
        if key in stored:
            used[key] = stored[key]
            return assemble(*marshal.loads(stored[key]))
        _sre.compile = noting
        try:
            compiled = translate(pattern, flags)
        finally:
            _sre.compile = assemble
        parts = translated.pop(pattern, None)
        if parts:
            used[key] = marshal.dumps(parts)
        return compiled

    def store():
        if len(used.keys() - stored.keys()) < 100:
            return
        draft = f'{path}.{os.getpid()}'
        try:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(draft, 'wb') as file:
                file.write(marshal.dumps(used))
            os.replace(draft, path)
        except OSError:
            pass

    compiler.compile = recalling
    atexit.register(store)

keep_patterns(f"{os.environ['TAPELOFT_PATTERNS']}-{sys.hexversion:x}")
`;

export const quickStartVariables = () => ({
  TAPELOFT_PATTERNS: join(process.env.XDG_CACHE_HOME ?? tmpdir(), 'yt-dlp-patterns'),
});
