using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Sluice.Cases.Tests;

namespace Sluice.Engine.Tests;

/// <summary>Holds the engine's folders to the order in docs/architecture.md, by what the compiler binds each name to.</summary>
public sealed class LayerTests
{
    // A file may use its own folder and those before it. The model's records refer to each other, so it counts as one folder.
    private static readonly string[] Order =
    [
        "Numerics/Simd", "Numerics/Random", "Numerics/LinearAlgebra", "Numerics/LinearProgramming", "Numerics/Statistics",
        "Model",
        "Solving/Plans", "Solving/Regression", "Solving/Simulation", "Solving/Operating", "Solving/Methods",
        "Solving/Stages", "Solving/Cuts",
        "Storage/Contracts", "Storage/Policy", "Storage/Auctions", "Storage/Evaluation", "Storage/Analysis", "Storage/Methods",
        "Storage/WalkForward",
        "Control/Model", "Control/Searching", "Control/Policy", "Control/Deciding", "Control/Fitting", "Control/Evaluation",
        "Control/Methods",
        "Reservoirs/System", "Reservoirs/Feasibility", "Reservoirs/Policy", "Reservoirs/Rounds",
        "Reservoirs/Sddp", "Reservoirs/Simplicial", "Reservoirs/Methods",
        "Valuation",
    ];

    private static readonly string[] Assets = ["Storage", "Control", "Reservoirs"];
    private static readonly string Root = Path.Combine(Given.Repository, "src", "Engine");
    private static readonly Lazy<CSharpCompilation> Engine = new(Compile);

    [Fact]
    public void Each_folder_uses_only_those_before_it() =>
        Assert.Empty(Engine.Value.SyntaxTrees.Where(tree => tree.FilePath != "").SelectMany(tree => Breaches(Engine.Value, tree)));

    [Theory]
    [InlineData("Model/Time/Stray.cs", "Valuer", "Valuation/Valuer.cs")]
    [InlineData("Solving/Plans/Stray.cs", "Basis", "Solving/Regression/Basis.cs")]
    [InlineData("Reservoirs/Methods/Stray.cs", "Sluice.Engine.Storage.StorageModel", "Storage/Contracts/StorageModel.cs")]
    public void A_use_of_a_later_folder_or_of_another_asset_is_found(string file, string type, string used)
    {
        SyntaxTree stray = Parse($"class Stray {{ System.Type type = typeof({type}); }}", file);
        Assert.Equal([$"{file} uses {used}"], Breaches(Engine.Value.AddSyntaxTrees(stray), stray));
    }

    private static IEnumerable<string> Breaches(Compilation compilation, SyntaxTree tree)
    {
        SemanticModel meanings = compilation.GetSemanticModel(tree);
        Assert.Empty(meanings.GetDeclarationDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            .Select(name => meanings.GetSymbolInfo(name).Symbol)
            .Where(symbol => symbol is not (null or INamespaceSymbol))
            .SelectMany(symbol => symbol.DeclaringSyntaxReferences)
            .Select(declaration => declaration.SyntaxTree.FilePath)
            .Append(tree.FilePath)
            .Distinct()
            .Where(used => !MayUse(tree.FilePath, used))
            .Select(used => $"{tree.FilePath} uses {used}");
    }

    private static bool MayUse(string file, string used)
    {
        string own = file.Split('/')[0];
        string other = used.Split('/')[0];
        return Place(used) <= Place(file) && (own == other || !Assets.Contains(own) || !Assets.Contains(other));
    }

    private static int Place(string file)
    {
        int place = Array.FindIndex(Order, folder => file.StartsWith($"{folder}/", StringComparison.Ordinal));
        Assert.True(place >= 0, $"The folder of {file} has no place in the order.");
        return place;
    }

    private static CSharpCompilation Compile()
    {
        IEnumerable<string> namespaces = XElement.Load(Path.Combine(Root, "Engine.csproj")).Descendants("Using")
            .SelectMany(entry => ((string)entry.Attribute("Include")).Split(';'))
            .Concat(["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"]);
        IEnumerable<SyntaxTree> files = Directory.EnumerateFiles(Root, "*.cs", SearchOption.AllDirectories)
            .Select(file => Parse(File.ReadAllText(file), Path.GetRelativePath(Root, file).Replace('\\', '/')));
        IEnumerable<string> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(library => !Path.GetFileName(library).StartsWith("Sluice", StringComparison.Ordinal));
        return CSharpCompilation.Create(
            "Engine",
            [Parse(string.Concat(namespaces.Select(name => $"global using {name};")), ""), .. files],
            libraries.Select(library => MetadataReference.CreateFromFile(library)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
    }

    private static SyntaxTree Parse(string text, string path) => CSharpSyntaxTree.ParseText(text, path: path);
}
