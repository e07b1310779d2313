#include "solvers/io/table_columns.h"

namespace solverscope {

bool beginsWithLineNumbers(const Variable& table)
{
    if (!table.isTextTable || table.columns() < 2 || table.rows() < leastCountedLines) {
        return false;
    }
    const Vector first = table.column(0).real();
    return (first[0] == 0 || first[0] == 1) &&
           (first.tail(first.size() - 1) - first.head(first.size() - 1)).isOnes(0);
}

void dropLineNumbers(Variable& table)
{
    if (table.columns() > 2 && beginsWithLineNumbers(table)) {
        table.matrix = share(table.matrix->rightCols(table.columns() - 1));
        table.notes.emplace_back("The first column only numbers the lines.");
    }
}

std::optional<Variable> asComplexVector(const Variable& table)
{
    const Index first = beginsWithLineNumbers(table) ? 1 : 0;
    if (!table.isTextTable || table.imaginary || table.columns() != first + 2) {
        return std::nullopt;
    }
    Variable vector;
    vector.setParts(table.matrix->middleCols(first, 1), table.matrix->middleCols(first + 1, 1));
    return vector;
}

} // namespace solverscope
