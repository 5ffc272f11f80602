using System.Text;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Tests;

/// <summary>Thermal units, links and reservoirs from tables.</summary>
public class PartTableTests
{
    private const string Lake = "[{name: lake, max: 1, initial: 0, release_max: 1}]";

    [Theory]
    [InlineData("name,area,max,cost\ncoal,a,4.5,30\ngas,b,6,52.25\n", "")]
    [InlineData("Our fleet\n\nName;Area;Max (GWh);Cost [EUR/MWh];Notes\ncoal;a;4,5;30;old\ngas;b;6;52,25;\nTotal;;10,5;;\n", "")]
    [InlineData("Plant\tZone\tPmax\tcost\ncoal\ta\t4.5\t30\ngas\tb\t6\t52.25\n", ", columns: {name: Plant, area: Zone, max: Pmax}")]
    [InlineData("name,area,max,cost\ncoal,a,9,\ngas,b,6,52.25\n", ", each: {cost: 30}, rows: {coal: {max: 4.5}}", false)]
    public void Each_area_takes_its_own_rows(string table, string keys, bool isForBoth = true)
    {
        string Thermal(string own) => $"{{file: t.csv{own}}}";
        CaseFile file = Read(Areas(Thermal(keys), Thermal(isForBoth ? keys : "")), Encoding.UTF8.GetBytes(table));

        AssertFleet(file);
        Assert.Empty(file.Warnings([]));
    }

    [Fact]
    public void A_workbook_gives_units_and_links_from_its_sheets()
    {
        const string Units = "{file: t.csv, sheet: Units}";
        byte[] workbook = Given.Sample("system.xlsx");
        CaseFile file = Read($"{Areas(Units, Units)}\nlinks: {{file: t.csv, sheet: Lines}}", workbook);

        AssertFleet(file);
        Link link = Assert.Single(((ReservoirProblem)file.Job.Problem).Links);
        Assert.Equal(("a", "b", 2.5), (link.From, link.To, link.Max.Value.Constant));
        Assert.Contains("'sheet: Units'", Assert.Throws<CaseException>(() => Read(Areas("{file: t.csv}", "[]"), workbook)).Message);
    }

    [Fact]
    public void A_reservoir_s_row_may_hold_formulas_lists_and_keys_within_keys()
    {
        CaseFile file = Read("reservoirs: {file: t.csv, each: {min_flow: {penalty: 7}}}", """
            name,to,max,initial,release max,production,travel,in_transit,min_flow.flow,owner
            1.50,pond,10,5,4,2 * release,2,"[1, 3]",2,us
            pond,-,0,0,9,,,,1,them
            """u8.ToArray(), "reservoirs.rows.pond.release_max=8");
        IReadOnlyList<Reservoir> dams = ((ReservoirProblem)file.Job.Problem).Reservoirs;

        Assert.Equal(("1.50", "pond", "2 * release", 2), (dams[0].Name, dams[0].To, dams[0].Production.Formula, dams[0].Travel));
        Assert.Equal([1, 3], dams[0].InTransit);
        Assert.Equal((null, 8, 1, 7),
            (dams[1].To, dams[1].ReleaseMax.Value.Constant, dams[1].MinFlow.Least.Constant, dams[1].MinFlow.Penalty.Constant));
        Assert.Contains("the column 'owner' is left out", Assert.Single(file.Warnings([])));
    }

    [Theory]
    [InlineData("area,max,cost\na,1,2\na,-1,2\n", "t.csv:3: areas[0].thermal[1].max: must be a finite number, 0 or more")]
    [InlineData("area,max,cost\na,1,\n", "t.csv:2: areas[0].thermal[0]: needs the key 'cost'.")]
    [InlineData("area,max,cost\na,#REF!,2\n", "t.csv:2: areas[0].thermal[0].max:")]
    [InlineData("area,max,cost\naa,1,2\n", "t.csv:2: areas[0].thermal: there is no area 'aa'. Did you mean 'a'?")]
    [InlineData("area,mxa,cost\na,1,2\n", "t.csv:1: areas[0].thermal: the heading 'mxa' is not a key. Did you mean 'max'?")]
    [InlineData("area,max,Max (MW),cost\na,1,1,2\n", "two columns are headed 'max'.")]
    [InlineData("area,max.file,cost\na,other.csv,2\n", "Name files in the case")]
    [InlineData("area;max;cost\na;1.500;2\n", "t.csv:2: areas[0].thermal: '1.500' is ambiguous")]
    [InlineData("area,max,cost\n", "the table has headings, but no rows.")]
    [InlineData("x,y\n1,2\n", "every column needs a key as its heading")]
    public void A_fault_is_named_at_its_line_of_the_table(string table, string message) => Assert.Contains(message,
        Assert.Throws<CaseException>(() => Read(Areas("{file: t.csv}", "[]"), Encoding.UTF8.GetBytes(table))
            .Locating(Methods.Plan)).Message);

    private static string Areas(string a, string b) => $"reservoirs: {Lake}\nareas: [{{name: a, thermal: {a}}}, {{name: b, thermal: {b}}}]";

    private static CaseFile Read(string keys, byte[] table, params string[] overrides) =>
        CaseFile.Parse("case.yaml", $"time: {{steps: 2}}\n{keys}", new Dictionary<string, byte[]> { ["t.csv"] = table }, overrides);

    private static void AssertFleet(CaseFile file) => Assert.Equal(
        [("coal", 4.5, 30), ("gas", 6, 52.25)],
        ((ReservoirProblem)file.Job.Problem).Areas.Select(area => Assert.Single(area.Thermal))
            .Select(unit => (unit.Name, unit.Max.Value.Constant, unit.Cost.Constant)));
}
