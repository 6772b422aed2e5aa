using System.Runtime.CompilerServices;

namespace VenueStreams.Json;

/// <summary>
/// Says which members of a JSON object go where in <typeparamref name="T"/>. Members may come in any order and unknown ones
/// are skipped. <c>null</c> and <c>""</c> count as absent, and then the setter is not called. Numbers may be quoted or bare.
/// Build a shape once, in a static field; reading is thread-safe, and throws <see cref="FormatException"/> on bad input.
/// </summary>
public sealed class JsonShape<T>
    where T : class, new()
{
    private readonly List<JsonMember<T>> _members = [];
    private readonly JsonMember<T> _start = new("", static (_, ref json) => json.Skip());
    private ulong _required;
    private Func<T, string?>? _check;

    /// <summary>A string that differs from frame to frame, such as an id. A bare number is read as its digits.</summary>
    public JsonShape<T> Text(string name, Action<T, string> set) => Add(name, (target, ref json) => set(target, json.ReadText(pooled: false)));

    /// <summary>A string that frames repeat, such as a symbol or a status. It is reused instead of allocated.</summary>
    public JsonShape<T> Label(string name, Action<T, string> set) => Add(name, (target, ref json) => set(target, json.ReadText(pooled: true)));

    /// <summary>A number. Digits past a decimal's precision are rounded; one too large, or rounding to zero, is refused.</summary>
    public JsonShape<T> Number(string name, Action<T, decimal> set) => Add(name, (target, ref json) => set(target, json.ReadDecimal()));

    /// <summary>A whole number of 64 bits, such as a counter.</summary>
    public JsonShape<T> Count(string name, Action<T, long> set) => Add(name, (target, ref json) => set(target, json.ReadInteger()));

    /// <summary>A whole number of 32 bits, such as an enum's code.</summary>
    public JsonShape<T> Code(string name, Action<T, int> set) => Add(name, (target, ref json) => set(target, json.ReadCode()));

    /// <summary><c>true</c> or <c>false</c>.</summary>
    public JsonShape<T> Flag(string name, Action<T, bool> set) => Add(name, (target, ref json) => set(target, json.ReadFlag()));

    /// <summary>A time in ISO 8601 or Unix milliseconds.</summary>
    public JsonShape<T> Time(string name, Action<T, DateTimeOffset> set) => Add(name, (target, ref json) => set(target, json.ReadTime()));

    /// <summary>Any value, kept as its JSON text.</summary>
    public JsonShape<T> Raw(string name, Action<T, string> set) => Add(name, (target, ref json) => set(target, json.ReadRaw()));

    /// <summary>An object of another shape.</summary>
    public JsonShape<T> Child<TChild>(string name, JsonShape<TChild> shape, Action<T, TChild> set)
        where TChild : class, new() => Add(name, (target, ref json) => set(target, shape.Fill(new TChild(), ref json)));

    /// <summary>An object whose members go into the same target.</summary>
    public JsonShape<T> Inline(string name, JsonShape<T> shape) => Add(name, (target, ref json) => shape.Fill(target, ref json));

    /// <summary>An array of strings, given to <paramref name="add"/> one by one.</summary>
    public JsonShape<T> Labels(string name, Action<T, string> add) => Add(name, (target, ref json) =>
    {
        for (var more = json.Enter('['); more; more = json.More(']'))
        {
            add(target, json.ReadText(pooled: true));
        }
    });

    /// <summary>An array of objects that belong together: one bad item fails the whole.</summary>
    public JsonShape<T> List<TItem>(string name, JsonShape<TItem> shape, Action<T, IReadOnlyList<TItem>> set)
        where TItem : class, new() => Add(name, (target, ref json) =>
        {
            var items = new List<TItem>();
            for (var more = json.Enter('['); more; more = json.More(']'))
            {
                items.Add(shape.Fill(new TItem(), ref json));
            }

            set(target, items);
        });

    /// <summary>An object used as a dictionary.</summary>
    public JsonShape<T> Map<TItem>(string name, JsonShape<TItem> shape, Action<T, IReadOnlyDictionary<string, TItem>> set)
        where TItem : class, new() => Add(name, (target, ref json) =>
        {
            var items = new Dictionary<string, TItem>();
            for (var more = json.Enter('{'); more; more = json.More('}'))
            {
                var key = json.ReadMemberName();
                if (!json.TryReadAbsent())
                {
                    items[key] = shape.Fill(new TItem(), ref json);
                }
            }

            set(target, items);
        });

    /// <summary>
    /// An array of independent rows: a bad one is left out and reported, and the others still count.
    /// <paramref name="reuse"/> may supply a cleared object to read each row into, to spare the allocation.
    /// </summary>
    public JsonShape<T> Rows<TRow>(string name, JsonShape<TRow> shape, Action<T, TRow> add, Func<T, TRow>? reuse = null)
        where TRow : class, new() => Add(name, (target, ref json) =>
        {
            for (var more = json.Enter('['); more; more = json.More(']'))
            {
                if (shape.TryFill(reuse is null ? new TRow() : reuse(target), ref json) is { } row)
                {
                    add(target, row);
                }
            }
        });

    /// <summary>Refuses an object in which the member added last is absent.</summary>
    public JsonShape<T> Required()
    {
        _members[^1].RequiredBit = checked(_required + 1);
        _required |= _members[^1].RequiredBit;
        return this;
    }

    /// <summary>Refuses an object for which <paramref name="problem"/> gives a reason.</summary>
    public JsonShape<T> Check(Func<T, string?> problem)
    {
        _check = problem;
        return this;
    }

    /// <summary>Reads a whole text that is one such object.</summary>
    public T Read(ref JsonCursor json) => Read(ref json, new T());

    /// <summary>Reads a whole text into an object that the caller reuses.</summary>
    public T Read(ref JsonCursor json, T target)
    {
        Fill(target, ref json);
        json.ExpectEnd();
        return target;
    }

    /// <summary>Reads a whole text that is an array of independent rows.</summary>
    public IReadOnlyList<T> ReadRows(ref JsonCursor json)
    {
        var rows = new List<T>();
        for (var more = json.Enter('['); more; more = json.More(']'))
        {
            if (TryFill(new T(), ref json) is { } row)
            {
                rows.Add(row);
            }
        }

        json.ExpectEnd();
        return rows;
    }

    private JsonShape<T> Add(string name, MemberReader<T> read)
    {
        _members.Add(new(name, read));
        return this;
    }

    private T? TryFill(T target, ref JsonCursor json)
    {
        var start = json.Save();
        try
        {
            return Fill(target, ref json);
        }
        catch (JsonReadException exception)
        {
            json.AbandonRow(start, exception);
            return null;
        }
    }

    private T Fill(T target, ref JsonCursor json)
    {
        json.Next();
        var start = json.Position;
        var previous = _start;
        ulong found = 0;
        for (var more = json.Enter('{'); more; more = json.More('}'))
        {
            // A venue writes its members in the same order each time, so the last order seen is nearly always right.
            var member = previous.Follower;
            if (member is null || !json.TryConsume(member.Token))
            {
                member = Find(json.ReadName());
                if (member is null)
                {
                    json.Skip();
                    continue;
                }

                previous.Follower = member;
            }

            previous = member;
            if (!json.TryReadAbsent())
            {
                member.Read(target, ref json);
                found |= member.RequiredBit;
            }
        }

        if (found != _required)
        {
            throw Missing(found, start);
        }

        return _check?.Invoke(target) is { } problem ? throw new JsonReadException(problem, start) : target;
    }

    private JsonMember<T>? Find(ReadOnlySpan<byte> name)
    {
        foreach (var member in _members)
        {
            if (name.SequenceEqual(member.Token.Name))
            {
                return member;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private JsonReadException Missing(ulong found, int offset) =>
        new($"the member '{_members.First(member => (member.RequiredBit & ~found) != 0).Name}' is missing", offset);
}
