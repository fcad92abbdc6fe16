//! The stable code of each rule. The hundreds give the topic; a code is never reused.

use super::Severity;

macro_rules! codes {
    ($($name:ident = $code:ident),* $(,)?) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Code { $($name),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => stringify!($code)),* }
            }
        }
    };
}

impl Code {
    pub fn severity(self) -> Severity {
        if self.as_str().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

codes! {
    Syntax = E0001, Unsupported = E0002, Limit = E0003,

    // Tokens, types, scopes, constants, enums and modules.
    BadToken = E0101, ReservedWord = E0102, BadNumber = E0103, BadText = E0104, Indentation = E0105,
    EmptyBlock = E0106, MisplacedOption = E0107, OperandTypes = E0108, BranchTypes = E0109,
    BadPattern = E0110, MissingArm = E0111, TargetCount = E0112, MisplacedTuple = E0113, Unordered = E0114,
    OpaqueValue = E0115, MisplacedStatement = E0116, UnknownName = E0117, TypeChange = E0118,
    BlockReturn = E0119, BadBranch = E0120, BranchOnly = E0121, BadDelete = E0122, NotConstant = E0123,
    ConstantAssigned = E0124, ConstantFails = E0125, BadEnum = E0126, MixedEnums = E0127, BadImport = E0128,
    NotExported = E0129, ModuleStatement = E0130,

    // Tables.
    OrdinalUse = E0201, MissingDimension = E0202, DimensionAssigned = E0203, DimensionClash = E0204,
    NoBroadcast = E0205, AmbiguousBroadcast = E0206, UnknownTable = E0207, NoCommonTable = E0208,
    AmbiguousCross = E0209, MembershipTypes = E0210, LookupKeys = E0211, LookupDefault = E0212,
    FirstRow = E0213, RowShape = E0214, RowPlace = E0215, FilterCondition = E0216, EndedWithFilter = E0217,
    FilteredTypeChange = E0218, NotSecondary = E0219, UncheckedLink = E0220, LinkValue = E0221,
    DeleteDimension = E0222, CrossFactors = E0223, CrossNotSmall = E0224, CrossTwice = E0225,
    JoinKeys = E0226, BadLimit = E0227, SmallLimit = E0228, RangeCount = E0229, TableFunction = E0230,

    // Aggregation.
    OptionOnPure = E0301, NoSource = E0302, NoGroups = E0303, ResultTable = E0304, LoneAt = E0305,
    AtKeys = E0306, LiteralBy = E0307, KeyType = E0308, NeedsOrder = E0309, TakesNoOrder = E0310,
    SortAndScan = E0311, NoScan = E0312, OrderKeyType = E0313, WhenType = E0314, DefaultValue = E0315,
    AggregatorArguments = E0316, GroupArgument = E0317, CrossOption = E0318, CrossAlias = E0319,
    UngroupedColumn = E0320, NotCopied = E0321,

    // `loop`, `each` and `for`.
    LoopCount = E0401, ShowInLoop = E0402, DeclarationInLoop = E0403, BadPair = E0404, PairTables = E0405,
    EachTable = E0406, KeepNeedsScan = E0407, ScanNeedsKeep = E0408, ScanKey = E0409, LateKeep = E0410,
    BadKeep = E0411, KeptNotSmall = E0412, NotKept = E0413, KeptTypeChange = E0414, LoopLocal = E0415,
    NoResult = E0416, LoopReturn = E0417, ReturnNeedsCross = E0418, WhenWithReturn = E0419,
    WhenCondition = E0420, WhenReadsKept = E0421, BodyStatement = E0422, BodyOperation = E0423,
    BodyBroadcast = E0424, BodyDimension = E0425, BodyLookupSize = E0426, BodyLookupKey = E0427,
    BodyAggregationSize = E0428, BodyAggregationKey = E0429, JoinKeysDiffer = E0430, JoinOrder = E0431,
    UnavailableTable = E0432, AmbiguousUpstream = E0433, FullNotSmall = E0434, EachKeep = E0435,
    EachMove = E0436, EachSortKey = E0437,

    // Functions and processes.
    FunctionHeader = E0501, FunctionPlace = E0502, TableInFunction = E0503, FunctionStatement = E0504,
    FunctionCondition = E0505, MissingReturn = E0506, Unreachable = E0507, ReturnTypes = E0508,
    ParameterAssigned = E0509, UnassignedLocal = E0510, ScriptVariable = E0511, FunctionBelow = E0512,
    Recursion = E0513, SameSignature = E0514, LibraryName = E0515, NoSignature = E0516,
    ProcessInPure = E0517, StateInPure = E0518, NotConstFunction = E0519, StatePlace = E0520,
    StateValue = E0521, StateTypeChange = E0522, ProcessOrder = E0523, ProcessGroupArgument = E0524,
    ProcessDefault = E0525, NestedCall = E0526, InstanceSignature = E0527, InstanceValue = E0528,
    InstanceUse = E0529, OrderInNosort = E0530,

    // `for initial` and arrays.
    OldOutsideBody = E0601, OldNotLoopName = E0602, AssignedTwice = E0603, MissingOld = E0604,
    LoopNameType = E0605, TemporaryRead = E0606, TestType = E0607, ClauseStatement = E0608,
    AggregatorInInitial = E0609, ResultCount = E0610, ArrayElements = E0611, ArrayAsKey = E0612,

    // Dependencies.
    DependencyPlace = E0701, DependencyType = E0702, MissingSource = E0703, KeptSource = E0704,
    ConstantDependency = E0705, NotDependency = E0706, UntypedCycle = E0707,

    // The calendar.
    NoCalendar = E0803, CalendarName = E0804, SpanRange = E0808, OverCalendar = E0812, OverWindow = E0813,
    OverOption = E0814,

    // The library.
    BadCall = E0901, BadFormat = E0904, AssertResult = E0906, OwnDashboard = E0907,

    // Files.
    ReadPlace = E1001, ReadConstant = E1002, FileOption = E1003, ColumnType = E1004, ColumnTwice = E1005,
    LineMultiplier = E1006, FileType = E1007, ExpectedDimension = E1008, PrimaryDimension = E1009,
    LaterRead = E1010, Discard = E1011, BadAlias = E1012, WrittenField = E1013, Destination = E1014,
    NamedSchema = E1015, SchemaField = E1016, NoPathSchema = E1017, SchemaOverlap = E1018,
    PathParameter = E1019, FormField = E1020,

    // Tiles.
    TilePlace = E1101, TileHead = E1102, TileWord = E1103, TileOption = E1104, TileBody = E1105,
    TileItems = E1106, TileScalar = E1107, TileGroup = E1110, TileClauses = E1111, TileOrderKey = E1112,
    TileCalendar = E1113, BadStyle = E1114, StyleScalar = E1115, BadSlices = E1116, NoSlices = E1117,
    FormItem = E1118,

    // Scripts inside Rust.
    InputOutsideRust = E1401, BadInput = E1402, BadResult = E1403,

    // Uncertainty.
    UncertainOperands = E1202, DrawCount = E1206, SamplePlace = E1207, SampleCall = E1208,
    SampleTable = E1209, SampledNotSmall = E1210, NamedArguments = E1212, RoleTables = E1213,

    // Warnings.
    OwnGroup = W0301, OneValue = W0401, UnknownStyle = W1101, StyleValue = W1102,
}
