using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace VenueStreams.Tests.Manual;

public partial class FolderOrderTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string Core = Path.Combine(ManualTests.Root, "src", "VenueStreams");

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    [Fact]
    public void No_folder_of_the_core_uses_one_that_the_architecture_lists_later()
    {
        var page = File.ReadAllText(Path.Combine(ManualTests.Root, "docs", "architecture.md"));
        var rows = page.Split("| Folder | Job |\n|---|---|\n")[1].Split("\n\n")[0].Split('\n');
        var ranks = rows.Index()
            .SelectMany(row => row.Item.Split('|')[1].Split(',').Select(name => (name.Trim(' ', '`'), row.Index))).ToDictionary();
        var folders = Directory.GetDirectories(Core).Select(Path.GetFileName).Except(["bin", "obj"]).ToList();
        var folderOfType = (
            from folder in folders
            from file in Directory.GetFiles(Path.Combine(Core, folder), "*.cs", SearchOption.AllDirectories)
            from declaration in Declaration().Matches(File.ReadAllText(file))
            select (declaration.Groups[1].Value, folder)).Distinct().ToDictionary();

        var uses = (
            from type in typeof(VenueClient).Assembly.GetTypes()
            from used in UsedBy(type).SelectMany(WithParts).Where(used => used.Assembly == type.Assembly)
            let user = folderOfType.GetValueOrDefault(NameOf(type))
            where user is not null
            select (User: user, Used: folderOfType.GetValueOrDefault(NameOf(used)), Text: $"{NameOf(type)} uses {NameOf(used)}")).Distinct().ToList();

        folders.Should().BeEquivalentTo(ranks.Keys);
        uses.Should().Contain(use => use.Text == "CatchUpLoop uses Telemetry", "calls inside methods count too");
        uses.Where(use => use.Used is not null && ranks[use.Used] > ranks[use.User]).Select(use => use.Text).Should().BeEquivalentTo([]);
    }

    private static string NameOf(Type type) => type.DeclaringType is { } outer ? NameOf(outer) : type.Name.Split('`')[0];

    private static IEnumerable<Type> WithParts(Type type) =>
        type.HasElementType ? WithParts(type.GetElementType()) : type.GenericTypeArguments.SelectMany(WithParts).Append(type);

    private static IEnumerable<Type> UsedBy(Type type)
    {
        List<MethodBase> methods = [.. type.GetMethods(Declared), .. type.GetConstructors(Declared)];
        return type.GetFields(Declared).Select(field => field.FieldType)
            .Concat(methods.SelectMany(method => method.GetParameters()).Select(parameter => parameter.ParameterType))
            .Concat(methods.OfType<MethodInfo>().Select(method => method.ReturnType))
            .Concat(methods.SelectMany(UsedInside));
    }

    private static IEnumerable<Type> UsedInside(MethodBase method)
    {
        var body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < body.Length;)
        {
            var instruction = Instructions[body[at] == 0xFE ? unchecked((short)(0xFE00 | body[at + 1])) : body[at]];
            at += instruction.Size;
            if (instruction.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok)
            {
                var member = method.Module.ResolveMember(
                    BitConverter.ToInt32(body, at), method.DeclaringType.GetGenericArguments(), (method as MethodInfo)?.GetGenericArguments());
                yield return member as Type ?? member.DeclaringType;
            }

            at += instruction.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(body, at)),
                _ => 4,
            };
        }
    }

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (?:class|struct|record|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
